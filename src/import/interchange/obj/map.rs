//! A statement of a material library that names a texture, such as `map_Kd -s 2 2 wood.png`.

use super::lines::{first_word, lenient_number};
use crate::bytes::name::shown;

/// The format has fewer options than this.
const MOST_UNREAD_OPTIONS: usize = 16;

/// The scale and then the offset that a texture's UVs get.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct UvTransform {
    scale: [f32; 2],
    offset: [f32; 2],
}

impl UvTransform {
    pub const IDENTITY: Self = Self { scale: [1.0; 2], offset: [0.0; 2] };

    pub fn is_identity(self) -> bool {
        self == Self::IDENTITY
    }

    /// Transforms a UV of the scene. Its V runs down, and the library's runs up.
    pub fn apply(self, [u, v]: [f32; 2]) -> [f32; 2] {
        [u * self.scale[0] + self.offset[0], 1.0 - ((1.0 - v) * self.scale[1] + self.offset[1])]
    }
}

pub(super) struct Map {
    /// The image's path, from the model's folder.
    pub path: Vec<u8>,
    pub transform: UvTransform,
    pub is_clamped: bool,
    /// The strength of a bump map.
    pub strength: Option<f32>,
    /// The options that have an effect, and are not read.
    pub unread_options: Vec<String>,
}

impl Map {
    /// Parses what follows the keyword. Options come first, and the rest is the file's name, which
    /// is relative to the library's `folder`.
    pub fn parse(mut text: &[u8], folder: &[u8]) -> Self {
        /// No option has more values than this.
        const MOST_VALUES: usize = 3;
        let mut map = Self {
            path: Vec::new(),
            transform: UvTransform::IDENTITY,
            is_clamped: false,
            strength: None,
            unread_options: Vec::new(),
        };
        while let (option @ [b'-', ..], mut rest @ [_, ..]) = first_word(text) {
            // The first value may be any word, and the others are numbers. The last word of the
            // line is never a value, since the file needs a name.
            let mut values = Vec::new();
            while let (value, after @ [_, ..]) = first_word(rest)
                && values.len() < MOST_VALUES
                && (values.is_empty() || lenient_number(value).is_some())
            {
                values.push(value);
                rest = after;
            }
            map.set_option(option, &values);
            text = rest;
        }
        let name = match text.trim_ascii() {
            [b'"', quoted @ .., b'"'] => quoted,
            name => name,
        };
        let is_absolute = matches!(name, [b'/' | b'\\', ..] | [_, b':', ..]);
        map.path = if is_absolute { name.into() } else { [folder, name].concat() };
        map
    }

    fn set_option(&mut self, option: &[u8], values: &[&[u8]]) {
        let number = |place: usize| values.get(place).and_then(|value| lenient_number(value));
        match (option, number(0), number(1)) {
            (b"-clamp", ..) => self.is_clamped = values == [b"on"],
            (b"-bm", strength, _) => self.strength = strength,
            (b"-s", Some(u), v) => self.transform.scale = [u, v.unwrap_or(1.0)],
            (b"-o", Some(u), v) => self.transform.offset = [u, v.unwrap_or(0.0)],
            // These values are the defaults.
            (b"-t", Some(0.0), None | Some(0.0)) | (b"-mm", Some(0.0), None | Some(1.0)) => {}
            (b"-blendu" | b"-blendv", ..) if values == [b"on"] => {}
            _ if self.unread_options.iter().any(|known| known.as_bytes() == option) => {}
            _ if self.unread_options.len() == MOST_UNREAD_OPTIONS => {}
            _ => self.unread_options.push(shown(option).into()),
        }
    }
}
