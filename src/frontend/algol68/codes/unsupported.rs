//! The words that Algol 68 Genie declares and this compiler does not, so that an error can name the
//! feature that a program wants.

/// Each feature, with its words. A word that ends in `*` stands for all that start with it.
const FEATURES: [(&str, &str); 17] = [
    ("regular expressions", "grepinstring grepinsubstring subinstring"),
    (
        "processes and pipes",
        "PIPE system fork exec execve* execsub* createpipe waitpid sigsegv abend",
    ),
    ("networking", "httpcontent httpscontent tcprequest httptimeout httpstimeout"),
    (
        "plotting",
        "makedevice standdrawchannel drawaspect drawbackground* drawball drawcircle drawclear \
         drawcolo* drawdevice drawerase drawfillstyle drawflush drawfont* drawgetcolo* drawline* \
         drawmove drawpoint drawpossible drawrect drawshow drawstar drawtext*",
    ),
    ("the terminal library", "curses* rows columns"),
    ("sound", "SOUND CHANNELS RATE RESOLUTION SAMPLES newsound getsound setsound"),
    (
        "the database client",
        "pqbackendpid pqcmd* pqconnectdb pqdb pqerrormessage pqexec pqf* pqget* pqhost pqn* \
         pqoptions pqp* pqre* pqs* pqtty pquser",
    ),
    (
        "linear algebra",
        "DET INV PINV TRACE NORM DYAD TRNSP DIAG COL ROW CV RV MEAN ABOVE BEFORE ludecomp ludet \
         luinv lusolve complexlu* svddecomp svdsolve qrdecomp qrsolve qrlssolve cholesky* \
         printmatrix printvector matrixecho vectorecho complmatrixecho complvectorecho pseudoinv \
         leftcolumns ols tls pcacv pcasvd pcr pls1 pls2",
    ),
    (
        "the GNU Scientific Library",
        "airy* anglerestrict* atanint bessel* betaincgsl clausen conicalp* dawson debye* digamma \
         dilog doublefact ellint* etaint expint* expm1 exprel* fermidirac* fft* gammaincgsl \
         gammaincp gammaincq gammainv gammastar gegenpoly* hermitefunc hypot hzeta laguerre* \
         lambertw* laplace legendre* ln1plusx* lnabs lncosh lndoublefact lnpoch lnsinh poch \
         pochrel primefactors psi psi1* psiint psin sinc synchrotron* taylorcoeff transport2 \
         transport3 transport4 transport5 zeta zetaint zetam1*",
    ),
    (
        "physical constants",
        "cgs* mksa* numatto numavogadro numexa numfemto numfinestructure numgiga numkilo nummega \
         nummicro nummilli numnano numpeta numpico numtera numyocto numyotta numzepto numzetta",
    ),
    ("the R mathematics library", "rdigamma rtrigamma rtetragamma rpentagamma rpsigamma"),
    ("the monitor and `evaluate`", "monitor debug break evaluate backtrace"),
    (
        "access to folders and the system",
        "getdirectory getpwd setpwd realpath fileis* filemode localtime utctime errno reseterrno \
         strerror a68gargc a68gargv",
    ),
    (
        "enquiries about the interpreter",
        "collections collectseconds garbage garbagecollections garbagefreed garbagerefused \
         garbageseconds sweeps sweepsrefused blocks ongcevent heappointer stackpointer \
         systemheappointer systemstack* actualstacksize mpradix mpfr* i32mach i64mach r64mach \
         r128mach",
    ),
    ("infinite numbers", "inf infinity mininf minusinfinity"),
    (
        "further transput",
        "seek real bits puts putsf gets getsf string stringf printbin ontransputerror readdouble \
         readquad printdouble printquad getdouble getquad putdouble putquad",
    ),
    ("code clauses", "CODE EDOC"),
];

/// The distributions of the R mathematics library. `r`, and one of `d`, `p`, `q` and `r`, go first.
const DISTRIBUTIONS: &str = "beta binom cauchy chisq exp f geom hyper lnorm logis nbinom nchisq nf \
    norm nt pois signrank t tukey unif weibull wilcox";

/// Genie's mathematical functions. It has most at each size, for complex numbers and for degrees.
const FUNCTIONS: &str = "sqrt cbrt curt exp ln ln1p log pi sin cos tan sec csc cot cas sinh cosh \
    tanh arcsin arccos arctan arctan2 arcsec arccsc arccot arcsinh arccosh arctanh asin acos atan \
    atan2 asec acsc acot asinh acosh atanh erf erfc inverf inverfc inverseerf inverseerfc gamma \
    lngamma gammainc* beta lnbeta betainc minreal lje126 ljf126";

fn is_among(name: &str, words: &str) -> bool {
    words
        .split(' ')
        .any(|word| word.strip_suffix('*').map_or(name == word, |it| name.starts_with(it)))
}

/// The feature for which Genie declares `name`, which is undeclared here and has no spaces.
pub fn feature(name: &str) -> Option<&'static str> {
    let plain = name.trim_start_matches("long");
    if let Some((feature, _)) = FEATURES.iter().find(|(_, words)| is_among(plain, words)) {
        return Some(feature);
    }
    let distribution = name.strip_prefix('r').and_then(|it| it.strip_prefix(['d', 'p', 'q', 'r']));
    if distribution.is_some_and(|it| is_among(it, DISTRIBUTIONS)) {
        return Some("the R mathematics library");
    }
    let prefixes = ["", "c", "complex", "d", "dc", "dcomplex", "q", "qc"];
    let stems = prefixes.iter().filter_map(|prefix| plain.strip_prefix(prefix));
    stems
        .flat_map(|stem| ["", "dg", "pi"].map(|suffix| stem.strip_suffix(suffix)))
        .any(|stem| stem.is_some_and(|it| is_among(it, FUNCTIONS)))
        .then_some("further mathematical functions")
}

#[cfg(test)]
mod tests {
    use super::feature;

    #[test]
    fn names_a_feature_by_a_word_or_its_parts() {
        assert_eq!(feature("drawlinewidth"), Some("plotting"));
        assert_eq!(feature("rqtukey"), Some("the R mathematics library"));
        for name in ["longlonggamma", "dcsqrt", "arcsindg", "longcospi"] {
            assert_eq!(feature(name), Some("further mathematical functions"), "{name}");
        }
        for name in ["", "long", "draw", "count", "dg", "rd"] {
            assert_eq!(feature(name), None, "{name}");
        }
    }
}
