//! A member that has been found but not unpacked.

use super::records::{Common, LOCAL, LocalHeader, SECTION, place, read};
use crate::bytes::name::shown;
use crate::bytes::shared::Shared;
use crate::bytes::{Cursor, U16, U32};
use crate::container::member::{HEAD, Rules};
use crate::container::store::Store;
use crate::error::{Error, ErrorKind, Result};
use crate::file::compression::zip;

/// A 32-bit field holds this if its real value is in the zip64 extension.
const IN_ZIP64: u32 = u32::MAX;
const ZIP64_FIELD: u16 = 1;
const UNICODE_PATH_FIELD: u16 = 0x7075;
const STORED: u16 = 0;
const ENCRYPTED: u16 = 1;
const NAME_IS_UTF8: u16 = 1 << 11;

/// The upper half of code page 437, which a name is in unless the archive says otherwise.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                     └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

#[derive(Clone)]
pub(super) struct Entry {
    pub name: String,
    /// Whether nothing says what encoding the name is in.
    pub is_name_guessed: bool,
    /// Where the member's local header lies.
    pub offset: u64,
    pub stored_size: u64,
    pub size: u64,
    pub common: Common,
    /// Whether this is a symbolic link, whose content is its target. Only the directory says so.
    pub is_link: bool,
    archive: Store,
}

fn crc(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

/// Many tools write UTF-8 without saying so, and little else is valid UTF-8 by chance.
fn decode_name(name: &[u8], flags: u16) -> String {
    if flags & NAME_IS_UTF8 != 0 || str::from_utf8(name).is_ok() {
        return shown(name).into();
    }
    let upper = |byte: u8| CP437.chars().nth(usize::from(byte.checked_sub(0x80)?));
    name.iter().map(|&byte| upper(byte).unwrap_or(byte.into())).collect()
}

impl Entry {
    /// Reads the name and the extra fields that follow a header at `at`.
    pub fn read(archive: &Store, common: Common, offset: U32, at: u64) -> Result<Self> {
        let variable = archive.require(at, common.variable_length(), SECTION)?.into_bytes()?;
        let (stored_name, extra) = variable.split_at(common.name_length.index());
        let mut name = decode_name(stored_name, common.flags.get());
        let mut is_name_guessed =
            common.flags.get() & NAME_IS_UTF8 == 0 && str::from_utf8(stored_name).is_err();
        let mut extra = Cursor::new(extra);
        let mut wide = [].iter();
        while let Ok([id, length]) = extra.record::<[U16; 2]>(SECTION)
            && let Ok(field) = extra.bytes(length.index(), SECTION)
        {
            match (id.get(), field) {
                (ZIP64_FIELD, _) => wide = field.as_chunks().0.iter(),
                // The checksum shows whether a tool has changed the name and not this field.
                (UNICODE_PATH_FIELD, &[1, a, b, c, d, ref unicode @ ..])
                    if !unicode.is_empty() && [a, b, c, d] == crc(stored_name).to_le_bytes() =>
                {
                    name = shown(unicode).into();
                    is_name_guessed = false;
                }
                _ => {}
            }
        }
        let [size, stored_size, offset] = [common.size, common.stored_size, offset].map(|field| {
            let widened = if field.get() == IN_ZIP64 { wide.next() } else { None };
            widened.map_or(field.get().into(), |&bytes| u64::from_le_bytes(bytes))
        });
        Ok(Self {
            name,
            is_name_guessed,
            offset,
            stored_size,
            size,
            common,
            is_link: false,
            archive: archive.clone(),
        })
    }

    pub fn is_folder(&self) -> bool {
        self.size == 0 && self.name.ends_with(['/', '\\'])
    }

    pub fn data_offset(&self) -> Result<u64> {
        let LocalHeader { magic, common } = read(&self.archive, self.offset)?;
        if magic != LOCAL {
            return Err(Error::invalid(place(self.offset), "expected a member's header"));
        }
        Ok(self.offset + size_of::<LocalHeader>() as u64 + common.variable_length())
    }

    /// A stored member of an archive in memory stays in place.
    pub fn unpack(&self, rules: Rules) -> Result<Shared> {
        let at = place(self.offset);
        if self.common.flags.get() & ENCRYPTED != 0 {
            return Err(Error::unsupported(at, "the member is encrypted"));
        }
        let stored = self.archive.require(self.data_offset()?, self.stored_size, SECTION)?;
        let bytes = match self.common.method.get() {
            STORED => self.load_stored(stored, rules)?,
            method => self.decompress(method, stored, rules)?,
        };
        if bytes.len() as u64 != self.size || crc(&bytes) != self.common.crc.get() {
            return Err(self.mismatch());
        }
        Ok(bytes)
    }

    fn mismatch(&self) -> Error {
        let cause = "the member does not unpack to its stated size and checksum";
        Error::invalid(place(self.offset), cause)
    }

    fn load_stored(&self, stored: Store, rules: Rules) -> Result<Shared> {
        let fits = matches!(stored, Store::Memory(_))
            || stored.len() <= rules.limits.largest_read() as u64;
        if stored.len() > HEAD as u64 {
            (rules.sieve)(&stored.head(HEAD)?, fits)?;
        }
        if !fits {
            return Err(rules.limits.needs_at_least(place(self.offset), "its size", stored.len()));
        }
        stored.into_bytes()
    }

    fn decompress(&self, method: u16, stored: Store, rules: Rules) -> Result<Shared> {
        let at = place(self.offset);
        let mut reader =
            zip::decompressor(method, stored.into_reader(), self.size, at, &rules.limits)?;
        match rules.load(&mut reader, self.size, rules.limits.max_decoded_bytes(), at) {
            Ok(loaded) => loaded.map(Into::into),
            Err(error) if matches!(error.kind(), ErrorKind::Io | ErrorKind::Limit) => Err(error),
            Err(_) => Err(self.mismatch()),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn old_names_are_in_code_page_437() {
        assert_eq!(super::CP437.chars().count(), 128);
        assert_eq!(super::decode_name(b"\x82p\x82e \xe1\xf8\xff", 0), "épée ß°\u{a0}");
    }
}
