//! Enums whose variants have a fixed spelling in flags, keywords and JSON.

/// Declares a public enum with `ALL`, `name`, `Display`, `FromStr` and serde support.
macro_rules! named_enum {
    (
        $(#[$meta:meta])*
        pub enum $type:ident ($what:literal) {
            $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$variant_meta])* #[serde(rename = $name)] $variant,)+
        }

        impl $type {
            /// Every variant.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The spelling used on the command line and in JSON.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
                let known = Self::ALL.iter().find(|v| v.name().eq_ignore_ascii_case(text.trim()));
                known.copied().ok_or_else(|| {
                    let choices = [$($name),+].join(", ");
                    $crate::error::Error::invalid(format!(
                        "unknown {} {text:?}; choose from {choices}", $what
                    ))
                })
            }
        }
    };
}

pub(crate) use named_enum;
