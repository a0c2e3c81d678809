//! The classes of vector features and labels. Each tile schema is mapped to these, and themes
//! assign a style to each.

/// Declares an enum from pairs of a variant and its key in a theme file.
macro_rules! classes {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $key:literal)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum $name { $($variant),* }

        impl $name {
            /// The name of each variant in a theme file, in the order of the variants.
            pub const KEYS: &[&str] = &[$($key),*];
        }
    };
}

classes! {
    /// What a shape represents. Classes are painted in this order.
    Class {
        Sea "sea" Land "land" Built "built" Site "site" Sand "sand" Ice "ice" Wood "wood"
        Park "park" Stream "stream" River "river" Water "water" Plaza "plaza" Building "building"
        Path "path" Runway "runway" Tunnel "tunnel" Service "service" Rail "rail" Minor "minor"
        Tertiary "tertiary" Secondary "secondary" Primary "primary" Motorway "motorway"
        State "state" Border "border" Unknown "unknown"
    }
}

classes! {
    /// The kind of feature that a label names.
    LabelClass {
        Country "country" City "city" Ocean "ocean" Town "town" Region "region" Terrain "terrain"
        Village "village" District "district" Water "water" MainStreet "main_street"
        RoadNumber "road_number" Landmark "landmark" Airport "airport" Peak "peak"
        Station "station" Park "park" Street "street" Poi "poi"
    }
}
