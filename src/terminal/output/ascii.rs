//! Reduces a finished frame to ASCII, for a terminal that is not in UTF-8.

use ratatui::buffer::Buffer;

use crate::text::ascii::stand_in_for;

/// Replaces every symbol that is not ASCII. A wide one leaves a blank in its second cell.
pub(crate) fn reduce_to_ascii(frame: &mut Buffer) {
    for index in 0..frame.content.len() {
        let symbol = frame.content[index].symbol();
        if !symbol.is_ascii() {
            let following = frame.content.get(index + 1).map_or("", |cell| cell.symbol());
            let stand_in = stand_in_for(symbol, following);
            frame.content[index].set_char(stand_in);
        }
    }
}
