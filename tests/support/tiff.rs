//! Writes small GeoTIFFs straight from the specification, so that tests need no GDAL to make one.
//!
//! A file has one band of signed 16-bit integers in EPSG:4326. It is uncompressed, and each row is
//! one strip.

pub const NO_DATA: i16 = -9999;

// TIFF's field types.
const ASCII: u16 = 2;
const SHORT: u16 = 3;
const LONG: u16 = 4;
const DOUBLE: u16 = 12;

/// The byte order (little-endian), the magic number 42, and the offset of the directory.
const HEADER: &[u8] = b"II*\0\x08\0\0\0";
const DIRECTORY_ENTRY_BYTES: usize = 12;

/// One entry of the file's directory.
struct Field {
    tag: u16,
    kind: u16,
    count: usize,
    bytes: Vec<u8>,
}

fn shorts(tag: u16, values: &[u16]) -> Field {
    let bytes = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    Field { tag, kind: SHORT, count: values.len(), bytes }
}

fn longs(tag: u16, values: &[u32]) -> Field {
    let bytes = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    Field { tag, kind: LONG, count: values.len(), bytes }
}

fn doubles(tag: u16, values: &[f64]) -> Field {
    let bytes = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    Field { tag, kind: DOUBLE, count: values.len(), bytes }
}

fn ascii(tag: u16, text: &str) -> Field {
    Field { tag, kind: ASCII, count: text.len() + 1, bytes: format!("{text}\0").into() }
}

/// A GeoTIFF whose pixel in column x and row y has the value `value_at(x, y)`.
///
/// `corner` is the longitude and latitude of the north-west corner, and `step` is the size of a
/// pixel in degrees. Without a corner, the result is a plain TIFF. The pixels come last in the
/// file, so cutting it short damages only the southern rows.
pub fn geotiff(
    [width, height]: [u32; 2],
    corner: Option<[f64; 2]>,
    step: f64,
    value_at: impl Fn(u32, u32) -> i16,
) -> Vec<u8> {
    // Leave room for the directory, and for the offset and the length of each strip.
    let pixels_offset = 512 + 8 * height;
    let row_bytes = width * 2;
    let strip_offsets: Vec<_> = (0..height).map(|row| pixels_offset + row * row_bytes).collect();
    let mut fields = vec![
        longs(256, &[width]),                          // ImageWidth
        longs(257, &[height]),                         // ImageLength
        shorts(258, &[16]),                            // BitsPerSample
        shorts(259, &[1]),                             // Compression: none
        shorts(262, &[1]),                             // PhotometricInterpretation: black is zero
        longs(273, &strip_offsets),                    // StripOffsets
        shorts(278, &[1]),                             // RowsPerStrip
        longs(279, &vec![row_bytes; height as usize]), // StripByteCounts
        shorts(339, &[2]),                             // SampleFormat: signed integers
    ];
    if let Some([lon, lat]) = corner {
        fields.extend([
            // ModelPixelScale
            doubles(33550, &[step, step, 0.0]),
            // ModelTiepoint
            doubles(33922, &[0.0, 0.0, 0.0, lon, lat, 0.0]),
            // GeoKeyDirectory, with two keys: the model is geographic, and its CRS is EPSG:4326.
            shorts(34735, &[1, 1, 0, 2, 1024, 0, 1, 2, 2048, 0, 1, 4326]),
            // GDAL_NODATA
            ascii(42113, &NO_DATA.to_string()),
        ]);
    }

    let mut file = header_and_directory(fields);
    file.resize(pixels_offset as usize, 0);
    for y in 0..height {
        for x in 0..width {
            file.extend(value_at(x, y).to_le_bytes());
        }
    }
    file
}

/// The header, the directory, and then the values that are too long for their directory entries.
fn header_and_directory(fields: Vec<Field>) -> Vec<u8> {
    const NO_NEXT_DIRECTORY: [u8; 4] = [0; 4];
    let mut file = HEADER.to_vec();
    file.extend((fields.len() as u16).to_le_bytes());
    let long_values_offset =
        file.len() + DIRECTORY_ENTRY_BYTES * fields.len() + NO_NEXT_DIRECTORY.len();
    let mut long_values = Vec::new();
    for Field { tag, kind, count, mut bytes } in fields {
        file.extend(tag.to_le_bytes());
        file.extend(kind.to_le_bytes());
        file.extend((count as u32).to_le_bytes());
        // An entry holds a value of up to four bytes itself, and otherwise the value's offset.
        if bytes.len() <= 4 {
            bytes.resize(4, 0);
            file.extend(bytes);
        } else {
            file.extend(((long_values_offset + long_values.len()) as u32).to_le_bytes());
            long_values.extend(bytes);
        }
    }
    file.extend(NO_NEXT_DIRECTORY);
    file.extend(long_values);
    file
}
