//! The instructions of a Cortex-M that push, call and jump.

use super::{Code, Effect, Effects, signed};

const LINK_REGISTER: u32 = 14;

pub fn effects(code: &Code) -> Effects {
    // A Cortex-M0 makes a large frame by adding a constant that it has just loaded.
    let mut loaded = [None; 8];
    code.effects(|address, first, second| {
        if first >> 11 >= 0b11101 {
            return (4, wide(address, first, second));
        }
        let register = first >> 3 & 15;
        let effect = match first {
            0xB400..=0xB5FF => Some(Effect::Push(4 * (first & 0x1FF).count_ones())),
            // sub sp, #n
            0xB080..=0xB0FF => Some(Effect::Push(4 * (first & 0x7F))),
            // ldr register, [pc, #n]
            0x4800..=0x4FFF => {
                let place = ((address + 4) & !3) + 4 * (first & 0xFF);
                let halves = code.half(place).zip(code.half(place + 2));
                loaded[(first >> 8 & 7) as usize] = halves.map(|(low, high)| high << 16 | low);
                None
            }
            // add sp, register
            _ if first & 0xFF87 == 0x4485 => match loaded.get(register as usize) {
                Some(&Some(amount)) => Some(Effect::Push((amount as i32).min(0).unsigned_abs())),
                _ => Some(Effect::PushUnknown),
            },
            // mov sp, register. From r4, r6 and r7, LLVM only restores or aligns it.
            _ if first & 0xFF87 == 0x4685 && !matches!(register, 4 | 6 | 7) => {
                Some(Effect::PushUnknown)
            }
            0x4700..=0x477F if register != LINK_REGISTER => Some(Effect::JumpToValue),
            0x4780..=0x47FF => Some(Effect::CallValue),
            0xE000..=0xE7FF => {
                Some(Effect::Jump((address + 4).wrapping_add(signed(first << 1, 12))))
            }
            _ => None,
        };
        (2, effect)
    })
}

/// The effect of an instruction of 32 bits.
fn wide(address: u32, first: u32, second: u32) -> Option<Effect> {
    let immediate = (first >> 10 & 1) << 11 | (second >> 12 & 7) << 8 | second & 0xFF;
    let sets_stack = second & 0x8F00 == 0x0D00;
    match first {
        0xE92D => Some(Effect::Push(4 * second.count_ones())),
        // str and strd, to [sp, #-n]!
        0xF84D if second & 0x0F00 == 0x0D00 => Some(Effect::Push(second & 0xFF)),
        0xE96D => Some(Effect::Push(4 * (second & 0xFF))),
        // vpush
        0xED2D | 0xED6D => Some(Effect::Push(4 * (second & 0xFF))),
        // sub.w and subw, from sp
        0xF1AD | 0xF5AD if sets_stack => Some(Effect::Push(expanded(immediate))),
        0xF2AD | 0xF6AD if sets_stack => Some(Effect::Push(immediate)),
        0xEBAD if sets_stack => Some(Effect::PushUnknown),
        0xF000..=0xF7FF if second & 0x8000 != 0 => branch(address, first, second),
        _ => None,
    }
}

/// The number that a modified immediate stands for, given that it is not a repeated byte.
fn expanded(immediate: u32) -> u32 {
    if immediate < 0x100 {
        immediate
    } else {
        (0x80 | immediate & 0x7F).rotate_right(immediate >> 7)
    }
}

fn branch(address: u32, first: u32, second: u32) -> Option<Effect> {
    let (sign, j1, j2) = (first >> 10 & 1, second >> 13 & 1, second >> 11 & 1);
    let low = (second & 0x7FF) << 1;
    let far = sign << 24 | (1 ^ j1 ^ sign) << 23 | (1 ^ j2 ^ sign) << 22 | (first & 0x3FF) << 12;
    let near = sign << 20 | j2 << 19 | j1 << 18 | (first & 0x3F) << 12;
    let to = |offset, bits| (address + 4).wrapping_add(signed(offset | low, bits));
    match second & 0x5000 {
        0x5000 => Some(Effect::Call(to(far, 25))),
        0x1000 => Some(Effect::Jump(to(far, 25))),
        // The two highest conditions stand for other instructions.
        0 if first >> 7 & 7 != 7 => Some(Effect::Jump(to(near, 21))),
        _ => None,
    }
}
