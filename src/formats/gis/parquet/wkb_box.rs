//! Measures the box around a geometry in WKB. That is far quicker than converting the geometry, so it
//! rules out rows in a file that has no column of boxes.

use crate::features::{Envelope, enclosing, envelope_at};

// The geometry type codes.
const POINT: u32 = 1;
const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POINT: u32 = 4;
const GEOMETRY_COLLECTION: u32 = 7;
/// ISO adds 1000 to the code for Z, 2000 for M and 3000 for both.
const DIMENSIONS: [usize; 4] = [2, 3, 3, 4];

/// Returns `None` for a geometry that is empty, damaged or unusual, such as a curve.
pub(super) fn measure(mut wkb: &[u8]) -> Option<Envelope> {
    let mut envelope = None;
    // The members of a collection follow its header, so nesting needs no attention.
    while let Some(&order) = wkb.split_off_first() {
        let mut reader = Reader { rest: &mut wkb, is_little_endian: order == 1 };
        let code = reader.count()?;
        let dimensions = *DIMENSIONS.get(code as usize / 1000)?;
        match code % 1000 {
            POINT => reader.points(1, dimensions, &mut envelope)?,
            LINE_STRING => reader.path(dimensions, &mut envelope)?,
            POLYGON => {
                (0..reader.count()?).try_for_each(|_| reader.path(dimensions, &mut envelope))?;
            }
            MULTI_POINT..=GEOMETRY_COLLECTION => _ = reader.count()?,
            _ => return None,
        }
    }
    envelope
}

struct Reader<'a, 'b> {
    rest: &'a mut &'b [u8],
    is_little_endian: bool,
}

impl Reader<'_, '_> {
    fn count(&mut self) -> Option<u32> {
        let bytes = self.rest.split_off(..size_of::<u32>())?.try_into().ok()?;
        Some(if self.is_little_endian {
            u32::from_le_bytes(bytes)
        } else {
            u32::from_be_bytes(bytes)
        })
    }

    fn path(&mut self, dimensions: usize, envelope: &mut Option<Envelope>) -> Option<()> {
        let count = self.count()?;
        self.points(count as usize, dimensions, envelope)
    }

    fn points(
        &mut self,
        count: usize,
        dimensions: usize,
        envelope: &mut Option<Envelope>,
    ) -> Option<()> {
        let bytes = self.rest.split_off(..count.checked_mul(dimensions * size_of::<f64>())?)?;
        let decode = if self.is_little_endian { f64::from_le_bytes } else { f64::from_be_bytes };
        for numbers in bytes.as_chunks().0.chunks_exact(dimensions) {
            let point = [decode(numbers[0]), decode(numbers[1])];
            if !point.iter().all(|number| number.is_finite()) {
                return None;
            }
            *envelope = Some(enclosing(*envelope, envelope_at(point)));
        }
        Some(())
    }
}
