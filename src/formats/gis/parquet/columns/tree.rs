//! Works out the structs, lists and maps of a schema, including the forms that old writers use.

use std::ops::Range;

use parquet::basic::{ConvertedType, LogicalType, Repetition};
use parquet::schema::types::Type;

use super::scalar::Meaning;

/// A value, with all that it contains.
pub(super) struct Node {
    pub shape: Shape,
    /// The definition level from which the value is not null.
    pub present_at: i16,
    /// The stored columns that hold it. There is at least one.
    pub leaves: Range<usize>,
}

pub(super) enum Shape {
    Scalar(Meaning),
    Struct(Vec<(String, Node)>),
    /// A list or a map. `levels` are those of an entry that continues it.
    Repeated {
        levels: Levels,
        item: Box<Item>,
    },
    /// A value in Parquet's own binary form of JSON.
    Variant,
}

pub(super) enum Item {
    Element(Node),
    Pair { key: Node, value: Node },
}

#[derive(Clone, Copy, Default)]
pub(super) struct Levels {
    pub definition: i16,
    pub repetition: i16,
}

impl Node {
    pub fn has_variant(&self) -> bool {
        match &self.shape {
            Shape::Scalar(_) => false,
            Shape::Struct(members) => members.iter().any(|(_, member)| member.has_variant()),
            Shape::Repeated { item, .. } => match &**item {
                Item::Element(value) | Item::Pair { value, .. } => value.has_variant(),
            },
            Shape::Variant => true,
        }
    }
}

impl Levels {
    fn within_list(self) -> Self {
        Self { definition: self.definition + 1, repetition: self.repetition + 1 }
    }
}

/// The fields of a row, with their names.
pub(super) fn fields_of(schema: &Type) -> Vec<(String, Node)> {
    TreeBuilder { next_leaf: 0 }.members(schema, Levels::default())
}

struct TreeBuilder {
    next_leaf: usize,
}

/// Each method returns `None` for a group without any columns.
impl TreeBuilder {
    fn members(&mut self, group: &Type, levels: Levels) -> Vec<(String, Node)> {
        let fields = group.get_fields().iter();
        fields.filter_map(|field| Some((field.name().into(), self.field(field, levels)?))).collect()
    }

    /// A field of a group that has the levels `outer`.
    fn field(&mut self, field: &Type, outer: Levels) -> Option<Node> {
        match repetition_of(field) {
            Repetition::REQUIRED => self.content(field, outer),
            Repetition::OPTIONAL => {
                self.content(field, Levels { definition: outer.definition + 1, ..outer })
            }
            Repetition::REPEATED => {
                self.repeated(outer, |tree, inner| tree.content(field, inner).map(Item::Element))
            }
        }
    }

    /// What a field holds, apart from its being optional or repeated.
    fn content(&mut self, field: &Type, levels: Levels) -> Option<Node> {
        let first_leaf = self.next_leaf;
        let info = field.get_basic_info();
        let shape = if field.is_primitive() {
            self.next_leaf += 1;
            Shape::Scalar(Meaning::of(field))
        } else if let [only] = field.get_fields()
            && repetition_of(only) == Repetition::REPEATED
            && info.converted_type() != ConvertedType::NONE
        {
            return self.repeated(levels, |tree, inner| tree.item(field, only, inner));
        } else {
            let members = self.members(field, levels);
            let is_variant = matches!(info.logical_type_ref(), Some(LogicalType::Variant(_)));
            if is_variant { Shape::Variant } else { Shape::Struct(members) }
        };
        let leaves = first_leaf..self.next_leaf;
        (!leaves.is_empty()).then_some(Node { shape, present_at: levels.definition, leaves })
    }

    fn repeated(
        &mut self,
        outer: Levels,
        item: impl FnOnce(&mut Self, Levels) -> Option<Item>,
    ) -> Option<Node> {
        let first_leaf = self.next_leaf;
        let levels = outer.within_list();
        let shape = Shape::Repeated { levels, item: item(self, levels)?.into() };
        Some(Node { shape, present_at: outer.definition, leaves: first_leaf..self.next_leaf })
    }

    /// The item of a list or a map, whose only field is `repeated`.
    fn item(&mut self, container: &Type, repeated: &Type, levels: Levels) -> Option<Item> {
        let is_list = container.get_basic_info().converted_type() == ConvertedType::LIST;
        let members = if repeated.is_group() { repeated.get_fields() } else { &[] };
        // In the old form of a list, the repeated field is the element and not a wrapper of it.
        let has_old_name =
            repeated.name() == "array" || repeated.name() == format!("{}_tuple", container.name());
        match members {
            [key, value] if !is_list => {
                match (self.field(key, levels), self.field(value, levels)) {
                    (Some(key), Some(value)) => Some(Item::Pair { key, value }),
                    (key, value) => key.or(value).map(Item::Element),
                }
            }
            [element] if !has_old_name && repetition_of(element) != Repetition::REPEATED => {
                self.field(element, levels).map(Item::Element)
            }
            _ => self.content(repeated, levels).map(Item::Element),
        }
    }
}

fn repetition_of(field: &Type) -> Repetition {
    let info = field.get_basic_info();
    if info.has_repetition() { info.repetition() } else { Repetition::REQUIRED }
}
