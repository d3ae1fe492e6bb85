//! An asset together with its bytes, so that an entry is parsed once.

use crate::asset::Asset;
use crate::bytes::shared::Shared;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::scratch::Scratch;
use std::sync::Arc;

/// The result of parsing. It is `Err(None)` only once `drop` has taken the asset out.
type Parse<'a> = Result<Asset<'a>, Option<Error>>;

self_cell::self_cell!(
    struct Cell {
        owner: Shared,
        #[covariant]
        dependent: Parse,
    }
    impl {Debug}
);

#[derive(Debug)]
pub(super) struct Parsed {
    cell: Cell,
    scratch: Arc<Scratch>,
}

impl Parsed {
    pub fn new(bytes: Shared, limits: &Limits, scratch: Arc<Scratch>) -> Self {
        let cell = Cell::new(bytes, |bytes| Asset::parse_in(bytes, limits, &scratch).map_err(Some));
        Self { cell, scratch }
    }

    pub fn asset(&self) -> Result<&Asset<'_>> {
        let asset = self.cell.borrow_dependent().as_ref();
        asset.map_err(|error| error.clone().expect("it is taken only as it is dropped"))
    }
}

/// Gives the arrays of the asset back to the thread, for its next entry.
impl Drop for Parsed {
    fn drop(&mut self) {
        self.cell.with_dependent_mut(|_, asset| {
            if let Ok(asset) = std::mem::replace(asset, Err(None)) {
                asset.recycle(&self.scratch);
            }
        });
    }
}
