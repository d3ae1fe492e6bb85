//! XML in the code page that it declares.

use quick_xml::Reader;
use quick_xml::events::Event;
use std::borrow::Cow;

/// The document as UTF-8, if it declares a known encoding and is valid in it.
pub(super) fn as_declared(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let Ok(Event::Decl(declaration)) = Reader::from_reader(bytes).read_event() else { return None };
    let encoding = encoding_rs::Encoding::for_label(declaration.encoding()?.ok()?.as_bytes())?;
    if !encoding.is_ascii_compatible() {
        return None;
    }
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}
