//! Each public type of release 7ffe1b5, with its traits, fields, variants and methods. The
//! functions here are never called: the test is that they compile. Generic functions are in
//! `public_api.rs`, whose rule holds here too: add to this, but do not change it.
#![allow(dead_code, clippy::type_complexity, reason = "spelling out types is the point")]

/// Fails to compile unless the type behind the reference has the traits.
macro_rules! implements {
    ($value:ident: $($traits:tt)+) => {{
        use super::traits::*;
        fn check<T: $($traits)+>(_: &T) {}
        check($value);
    }};
}

mod convert;
mod dump;
mod export;
mod freelancer;
mod import;
mod roblox;
mod roblox_csg;
mod root;
mod scene;
mod second_life;
mod stf;
mod tool;

mod traits {
    pub use std::fmt::{Debug, Display};
    pub use std::hash::Hash;
    use std::panic::{RefUnwindSafe, UnwindSafe};
    pub use std::str::FromStr;

    /// The traits that nearly every type has.
    pub trait Plain: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {}
    impl<T: Debug + Send + Sync + UnwindSafe + RefUnwindSafe> Plain for T {}
}

/// Stands for a value of any type.
fn any<T>() -> T {
    unreachable!()
}
