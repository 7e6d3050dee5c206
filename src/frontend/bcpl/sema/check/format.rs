//! How many arguments a WRITEF format takes.

/// `None` if that depends on the arguments, as it does when one is itself a format.
pub fn arguments_wanted(format: &[u8]) -> Option<usize> {
    let (mut next, mut wanted) = (0usize, 0);
    let mut bytes = format.iter().map(u8::to_ascii_uppercase).peekable();
    while bytes.any(|byte| byte == b'%') {
        let mut has_width = false;
        while bytes.next_if(|&byte| byte.is_ascii_digit() || byte == b'.').is_some() {
            has_width = true;
        }
        match bytes.next() {
            Some(b'F' | b'M') if !has_width => return None,
            Some(b'N' | b'S' | b'C' | b'#' | b'P' | b'E' | b'F') => {}
            Some(b'I' | b'D' | b'U' | b'Z' | b'X' | b'O' | b'B' | b'T') => {
                bytes.next_if(|_| !has_width);
            }
            Some(b'+' | b'$') => {
                next += 1;
                continue;
            }
            Some(b'-') => {
                next = next.saturating_sub(1);
                continue;
            }
            _ => continue,
        }
        next += 1;
        wanted = wanted.max(next);
    }
    Some(wanted)
}
