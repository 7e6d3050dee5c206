//! Files of more than 2 GB and 4 GB. They are sparse, and so take no room.

use super::{WASI, bcpl, with_program};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

const PROGRAM: &str = r#"
LET show(result) BE sawritef(" %n", result = -1 | result = 0 -> result, 1)
LET start() BE
{ LET file = findinoutput("big")
  LET place = VEC 1
  show(filesys(fs.exists, "big"))
  sawritef(" %n", filesys(fs.size, "big"))
  show(appendstream(file))
  selectoutput(file); writes("TAIL")
  sawritef(" %n", streamposition(file))
  IF note(file, place) & point(file, place) DO stepstream(file, -1)
  show(seekstream(file, 1))
  selectinput(file); rdch(); wrch('x')
  show(stepstream(file, maxint / 2 + 1))
  place!0, place!1 := 1 << (bitsperword - 12), 0
  show(point(file, place))
  endstream(file)
  selectoutput(findappend("big")); writes("END"); endwrite()
}"#;

#[test]
fn a_position_is_right_or_is_refused() {
    let machines =
        [("host", 64), ("host", 32), ("i686-linux", 32), ("armv7-linux", 64), (WASI, 32)];
    for (target, bits) in machines {
        let scratch = with_program(PROGRAM);
        for size in [3_000_000_000_u64, (1 << 32) + 10] {
            File::create(scratch.join("big")).unwrap().set_len(size).unwrap();
            let line = format!("run program.b --target {target} --cell-bits {bits}");
            let (length, position) = match (target, bits) {
                ("host", 64) => (size.to_string(), (size + 4).to_string()),
                _ => ("-1".to_owned(), "-1".to_owned()),
            };
            let expected = format!(" -1 {length} -1 {position} -1 0 0");
            assert_eq!(bcpl(&scratch, &line).expect_success().text(), expected, "{line}");

            let mut file = File::open(scratch.join("big")).unwrap();
            let (mut head, mut tail) = ([0; 20], String::new());
            file.read_exact(&mut head).unwrap();
            file.seek(SeekFrom::Start(size)).unwrap();
            file.read_to_string(&mut tail).unwrap();
            assert_eq!(&head, b"\0\0x\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0", "{line}");
            assert_eq!(tail, "TAILEND", "{line}");
        }
    }
}
