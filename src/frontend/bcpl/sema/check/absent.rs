//! The parts of Cintsys's header that have no meaning in a native program.

/// Each feature with its names, in lower case. A name that ends in `*` stands for every name that
/// begins so.
const FEATURES: [(&str, &str); 8] = [
    ("Cintsys's sound and devices", "sys_alsa* g_screen g_keyboard"),
    (
        "Cintsys's dynamic loading, which the MC package needs too",
        "loadseg unloadseg globin callseg t_hunk* t_bhunk*",
    ),
    ("Cintsys's command interpreter", "cli_* clibit_* clihook currentdir"),
    (
        "Cintpos's tasks and packets",
        "tcb tcb_* pkt_* dcb_* devt_* devc_* task_* state_pkt state_hold state_wait state_int \
         state_dead taskid createtask deletetask endtask changepri setflags taskwait qpkt sendpkt \
         returnpkt consoletask createdev deletedev",
    ),
    ("Cintsys's filing system", "locatedir locateobj copydir createdir copyobj freeobj ass_*"),
    ("Cintsys's stream control blocks", "scb_* scbt_* id_in* id_out* id_append*"),
    ("Cintsys's root node", "rtn_* rootnodeaddr"),
    (
        "Cintsys's interpreter",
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
