//! The XML in which OpenSimulator's asset service answers. It names people, so none is quoted.

use crate::bytes::xml::{self, Step, Xml};
use crate::error::{Error, Result};
use crate::limits::Budget;

const SECTION: &str = "asset service XML";

pub(super) fn recognises(bytes: &[u8]) -> bool {
    xml::has_root(bytes, "AssetBase")
}

pub(super) fn body(bytes: &[u8], budget: &mut Budget) -> Result<Vec<u8>> {
    const MESH: i32 = 49;
    let text = xml::text(bytes).text;
    let mut xml = Xml::new(&text, SECTION, &budget.limits);
    let mut data = None;
    while let Some(step) = xml.next()? {
        let name = match (step, xml.path()) {
            (Step::Close, [_]) => break,
            (Step::Close, [_, name]) => name,
            _ => continue,
        };
        if name == "Data" {
            budget.charge(xml.text().len() / 4, 3, xml.place())?;
            data = Some(xml.base64());
        } else if name == "Type"
            && let Some(kind) = xml.text().trim().parse().ok().filter(|&kind: &i32| kind != MESH)
        {
            return Err(Error::unrecognised(format_args!("an OpenSimulator asset of type {kind}")));
        }
    }
    let data = data.transpose()?.filter(|data| !data.is_empty());
    data.ok_or_else(|| Error::invalid(xml.place(), "expected the asset in `Data`"))
}
