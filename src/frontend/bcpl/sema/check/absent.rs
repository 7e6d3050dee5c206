//! The parts of Cintsys's header that have no meaning in a native program.

/// Each feature with its names, in lower case. A name that ends in `*` stands for every name that
/// begins so.
const FEATURES: [(&str, &str); 8] = [
    ("graphics and sound", "sys_sdl sys_gl sys_sound sys_joy sys_alsa* g_screen g_keyboard"),
    ("dynamic loading", "loadseg unloadseg globin callseg t_hunk* t_bhunk*"),
    ("command interpreter", "cli_* clibit_* clihook currentdir"),
    (
        "tasks and packets",
        "tcb tcb_* pkt_* dcb_* devt_* devc_* task_* state_pkt state_hold state_wait state_int \
         state_dead taskid createtask deletetask endtask changepri setflags taskwait qpkt sendpkt \
         returnpkt consoletask createdev deletedev",
    ),
    ("filing system", "locatedir locateobj copydir createdir copyobj freeobj ass_*"),
    ("stream control blocks", "scb_* scbt_* id_in* id_out* id_append*"),
    ("root node", "rtn_* rootnodeaddr"),
    (
        "interpreter",
        "sys_* co_* bld_* bldf_* globword entryword stackword sectword bootregs cliregs klibregs \
         saveregs isrregs",
    ),
];

/// The feature that an undeclared name belongs to, if it is one that is left out.
pub fn absent_feature(name: &str) -> Option<&'static str> {
    let name = name.to_ascii_lowercase();
    let matches = |pattern: &str| {
        pattern.strip_suffix('*').map_or(name == pattern, |stem| name.starts_with(stem))
    };
    let found = FEATURES.iter().find(|(_, names)| names.split_ascii_whitespace().any(matches));
    found.map(|&(feature, _)| feature)
}
