"""From tooth counts to a box that can be built: sizes, layout and parts."""
