//! The parts of Cintsys's header that have no meaning in a native program.

/// A name that ends in `_` or `*` stands for every name that begins so.
const FEATURES: [(&str, &[&str]); 7] = [
    ("graphics, sound and devices", &["sys_sdl", "sys_gl", "sys_sound", "sys_joy", "sys_alsa*"]),
    ("dynamic loading", &["loadseg", "unloadseg", "globin", "callseg", "t_hunk*", "t_bhunk*"]),
    ("command interpreter", &["cli_", "clihook"]),
    (
        "tasks and packets",
        &["pkt_", "tcb_", "dcb_", "act_", "action_", "sendpkt", "qpkt", "taskwait"],
    ),
    ("stream control blocks", &["scb_", "scbt_", "id_in*", "id_out*", "id_append*"]),
    ("root node", &["rtn_"]),
    ("interpreter internals", &["sys_", "co_", "globword", "entryword", "stackword", "sectword"]),
];

/// The feature that an undeclared name belongs to, if it is one that is left out.
pub fn absent_feature(name: &str) -> Option<&'static str> {
    let name = name.to_ascii_lowercase();
    let matches = |pattern: &&str| match pattern.strip_suffix('*') {
        Some(stem) => name.starts_with(stem),
        None => name == *pattern || pattern.ends_with('_') && name.starts_with(pattern),
    };
    FEATURES.iter().find(|(_, names)| names.iter().any(matches)).map(|&(feature, _)| feature)
}
