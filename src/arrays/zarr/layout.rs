//! [`Layout`]: what an array's list of codecs says about how its chunks are stored.

use serde_json::Value;

use super::filters::{Filter, Operation};
use super::json::{self, invalid};
use super::pipeline::{Codec, Pipeline, permuted, wrong_size};
use super::scalar::{Kind, Scalar};
use super::shards::Sharding;
use crate::arrays::array::MAX_DECODED_BYTES;
use crate::arrays::codecs;
use crate::arrays::error::ArrayError;

const MAX_CODECS: usize = 16;
/// An entry in the index of a shard is an offset and a length.
const INDEX_NUMBER: Scalar = Scalar::native(Kind::Unsigned, size_of::<u64>());
const MAX_CHUNKS_IN_SHARD: usize = 1 << 22;

pub(super) struct Layout {
    /// The shape of what is decoded as a whole.
    pub chunk: Vec<usize>,
    /// The shards around a chunk, the outermost first.
    pub shardings: Vec<Sharding>,
    pub pipeline: Pipeline,
}

/// Follows a chunk through its codecs in the order of writing.
struct Builder {
    element: Scalar,
    /// The type that the filters so far have turned the elements into.
    current: Scalar,
    /// In the array's own order of dimensions.
    chunk: Vec<usize>,
    /// The order that the codecs so far have put the dimensions in.
    order: Vec<usize>,
    codecs: Vec<Codec>,
    shardings: Vec<Sharding>,
}

impl Layout {
    pub fn of_version_2(
        document: &Value,
        element: Scalar,
        chunk: &[usize],
    ) -> Result<Self, ArrayError> {
        let mut builder = Builder::new(element, chunk);
        match document["order"].as_str() {
            Some("C") => {}
            Some("F") => builder.transpose((0..chunk.len()).rev().collect())?,
            _ => return Err(invalid("order")),
        }
        builder.swap_if(element.is_swapped)?;
        let filters = match &document["filters"] {
            Value::Null => &[][..],
            filters => filters.as_array().ok_or_else(|| invalid("list of filters"))?,
        };
        for codec in filters.iter().chain([&document["compressor"]]).filter(|own| !own.is_null()) {
            let name = codec["id"].as_str().ok_or_else(|| invalid("codec"))?;
            if let Some(codec) = read_codec(name, codec, builder.current)? {
                builder.push(codec)?;
            }
        }
        builder.finish()
    }

    pub fn of_version_3(
        codecs: &Value,
        element: Scalar,
        chunk: &[usize],
    ) -> Result<Self, ArrayError> {
        let mut builder = Builder::new(element, chunk);
        builder.read_list(codecs)?;
        builder.finish()
    }
}

impl Builder {
    fn new(element: Scalar, chunk: &[usize]) -> Self {
        Self {
            element,
            current: element,
            chunk: chunk.into(),
            order: (0..chunk.len()).collect(),
            codecs: Vec::new(),
            shardings: Vec::new(),
        }
    }

    fn finish(self) -> Result<Layout, ArrayError> {
        let count = self.codecs.iter().filter(|own| matches!(own, Codec::VariableTexts)).count();
        if count != usize::from(self.element.kind == Kind::VariableText) {
            return Err(ArrayError::damaged("its codecs do not suit its data type"));
        }
        let pipeline = Pipeline::new(self.codecs, &self.chunk, self.element.bytes)?;
        Ok(Layout { chunk: self.chunk, shardings: self.shardings, pipeline })
    }

    fn push(&mut self, codec: Codec) -> Result<(), ArrayError> {
        if self.codecs.len() == MAX_CODECS {
            return Err(ArrayError::unsupported(format!("more than {MAX_CODECS} codecs")));
        }
        match codec {
            Codec::Filter(filter) => self.current = filter.stored,
            Codec::PackBits => self.current = Scalar::native(Kind::Unsigned, 1),
            _ => {}
        }
        self.codecs.push(codec);
        Ok(())
    }

    fn swap_if(&mut self, is_swapped: bool) -> Result<(), ArrayError> {
        let word_bytes = self.current.word_bytes();
        if is_swapped && word_bytes > 1 {
            self.push(Codec::SwapBytes { word_bytes })
        } else {
            Ok(())
        }
    }

    fn transpose(&mut self, order: Vec<usize>) -> Result<(), ArrayError> {
        let rank = self.chunk.len();
        if order.len() != rank || !(0..rank).all(|dimension| order.contains(&dimension)) {
            return Err(invalid("order of dimensions"));
        }
        self.order = permuted(&self.order, &order);
        if order.is_sorted() { Ok(()) } else { self.push(Codec::Transpose { order }) }
    }

    /// Version 3 lists codecs that keep an array, then one that makes bytes of it, then codecs for bytes.
    fn read_list(&mut self, list: &Value) -> Result<(), ArrayError> {
        let mut rest = list.as_array().map_or(&[][..], Vec::as_slice);
        loop {
            let next = rest.split_off_first().and_then(json::named);
            let (name, configuration) = next.ok_or_else(|| invalid("list of codecs"))?;
            match name {
                "transpose" => {
                    self.transpose(json::counts(&configuration["order"]).unwrap_or_default())?;
                }
                "sharding_indexed" => return self.read_sharding(configuration, rest),
                "bytes" => {
                    let is_big = match configuration["endian"].as_str() {
                        Some("big") => true,
                        Some("little") => false,
                        None if self.current.word_bytes() == 1 => false,
                        _ => return Err(invalid("byte order")),
                    };
                    self.swap_if(is_big != cfg!(target_endian = "big"))?;
                    break;
                }
                // This is not the codec of that name in numcodecs.
                "packbits" => return Err(ArrayError::unsupported("the codec packbits")),
                _ => match read_codec(name, configuration, self.current)? {
                    None => {}
                    Some(Codec::VariableTexts) => break self.push(Codec::VariableTexts)?,
                    Some(Codec::PackBits) => self.push(Codec::PackBits)?,
                    Some(Codec::Filter(mut filter)) => {
                        // Only the codec that makes bytes gives them an order.
                        filter.plain.is_swapped = false;
                        filter.stored.is_swapped = false;
                        self.push(Codec::Filter(filter))?;
                    }
                    Some(_) => return Err(invalid("list of codecs")),
                },
            }
        }
        self.read_codecs_for_bytes(rest)
    }

    fn read_codecs_for_bytes(&mut self, list: &[Value]) -> Result<(), ArrayError> {
        for codec in list {
            let (name, configuration) = json::named(codec).ok_or_else(|| invalid("codec"))?;
            match read_codec(name, configuration, self.current)? {
                Some(
                    codec @ (Codec::Compress(_) | Codec::Checksum { .. } | Codec::Shuffle { .. }),
                ) => {
                    self.push(codec)?;
                }
                _ => return Err(invalid("list of codecs")),
            }
        }
        Ok(())
    }

    /// The codecs so far apply to a whole shard, but give the same result for each chunk in it. Those that
    /// come `after` the sharding wrap the shard's bytes.
    fn read_sharding(&mut self, configuration: &Value, after: &[Value]) -> Result<(), ArrayError> {
        let joins_elements = |codec: &Codec| {
            matches!(
                codec,
                Codec::PackBits | Codec::Filter(Filter { operation: Operation::Delta, .. })
            )
        };
        if self.codecs.iter().any(joins_elements) {
            return Err(ArrayError::unsupported(
                "the codec delta or packbits across a whole shard",
            ));
        }
        let inner = json::counts(&configuration["chunk_shape"]);
        let inner = inner.filter(|inner| inner.len() == self.chunk.len());
        let mut counts = vec![0; self.chunk.len()];
        for (length, &dimension) in
            inner.ok_or_else(|| invalid("chunk_shape"))?.into_iter().zip(&self.order)
        {
            if !self.chunk[dimension].is_multiple_of(length) {
                return Err(invalid("chunk_shape"));
            }
            counts[dimension] = self.chunk[dimension] / length;
            self.chunk[dimension] = length;
        }
        if counts.iter().copied().fold(1, usize::saturating_mul) > MAX_CHUNKS_IN_SHARD {
            return Err(ArrayError::unsupported("over four million chunks in one shard"));
        }
        let index_shape = [permuted(&counts, &self.order), vec![2]].concat();
        let index =
            Layout::of_version_3(&configuration["index_codecs"], INDEX_NUMBER, &index_shape)?;
        if index.pipeline.compresses() || !index.shardings.is_empty() {
            return Err(invalid("index_codecs"));
        }
        let is_index_first = match configuration["index_location"].as_str() {
            Some("start") => true,
            Some("end") | None => false,
            _ => return Err(invalid("index_location")),
        };
        let mut wrapping = Self::new(self.current, &[]);
        wrapping.read_codecs_for_bytes(after)?;
        let wrapping = Pipeline::new(wrapping.codecs, &[MAX_DECODED_BYTES], 1)?;
        self.shardings.push(Sharding {
            counts,
            order: self.order.clone(),
            index: index.pipeline,
            is_index_first,
            wrapping: (!after.is_empty()).then_some(wrapping),
        });
        self.read_list(&configuration["codecs"])
    }
}

/// Reads a codec that both versions have. `input` is the type that it is given. Returns `None` for one
/// that leaves nothing to undo.
fn read_codec(
    name: &str,
    configuration: &Value,
    input: Scalar,
) -> Result<Option<Codec>, ArrayError> {
    let name = name.strip_prefix("numcodecs.").unwrap_or(name);
    let checksum = |compute, usual_location| Codec::Checksum {
        compute,
        seed: json::count(&configuration["initval"]).unwrap_or(0) as u32,
        is_first: configuration["location"].as_str().unwrap_or(usual_location) == "start",
    };
    Ok(Some(match name {
        "blosc" => Codec::Compress(codecs::blosc),
        "bz2" => Codec::Compress(codecs::bzip2),
        "gzip" => Codec::Compress(codecs::gzip),
        "lz4" => Codec::Compress(lz4_after_size),
        "zlib" => Codec::Compress(codecs::zlib),
        "zstd" => Codec::Compress(codecs::zstd),
        // The formats have the numbers of Python's lzma module.
        "lzma" => match json::count(&configuration["format"]) {
            None | Some(1) => Codec::Compress(codecs::xz),
            Some(2) => Codec::Compress(codecs::lzma),
            _ => return Err(ArrayError::unsupported("the codec lzma without a container")),
        },
        "adler32" => checksum(|bytes, _| adler2::adler32_slice(bytes), "start"),
        "crc32" => checksum(|bytes, _| crc_fast::crc32_iso_hdlc(bytes), "start"),
        "crc32c" => checksum(|bytes, _| crc_fast::crc32_iscsi(bytes), "end"),
        "fletcher32" => checksum(|bytes, _| codecs::fletcher32(bytes), "end"),
        "jenkins_lookup3" if configuration["prefix"].is_null() => checksum(codecs::lookup3, "end"),
        "shuffle" => {
            // NCZarr writes zero for the size of the array's elements.
            let stated = json::count(&configuration["elementsize"]).filter(|&bytes| bytes > 0);
            Codec::Shuffle { element_bytes: stated.unwrap_or(input.bytes) }
        }
        "astype" | "delta" | "fixedscaleoffset" | "quantize" => {
            let filter = Filter::new(name, configuration, input);
            let unknown =
                || ArrayError::unsupported(format!("the codec {name} with these settings"));
            Codec::Filter(filter.ok_or_else(unknown)?)
        }
        "bitround" => return Ok(None),
        "packbits" => Codec::PackBits,
        "vlen-utf8" | "vlen-bytes" => Codec::VariableTexts,
        _ => return Err(ArrayError::unsupported(format!("the codec {name}"))),
    }))
}

fn lz4_after_size(data: &[u8], max_bytes: usize) -> Result<Vec<u8>, ArrayError> {
    let (&size, block) = data.split_first_chunk().ok_or_else(wrong_size)?;
    codecs::lz4_block(block, max_bytes.min(u32::from_le_bytes(size) as usize))
}
