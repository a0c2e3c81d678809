//! The sections of the help that are not about keys: the mouse, the search and the sidebar.

/// A section of the help. Each entry is a term with its explanation.
pub(crate) struct Topic {
    pub heading: &'static str,
    pub entries: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
pub(crate) static TOPICS: &[Topic] = &[
    Topic { heading: "THE MOUSE", entries: &[
        ("move", "show the pointer's position in the sidebar"),
        ("drag", "pan the map, or draw a box after b"),
        ("wheel", "zoom about the pointer, or scroll a list"),
        ("double click", "zoom in"),
        ("click", "inspect one of your features, or add a point to the ruler"),
        ("right click", "list what can be done at that spot"),
        ("click number", "copy that number of the sidebar"),
        ("click label", "copy both numbers of a position, or change that setting"),
        ("click key", "press a key that the help or the footer names"),
        ("click edge", "close a panel, or hide the sidebar"),
        ("Shift+drag", "select text, as your terminal usually does"),
        ("paste", "go to the pasted place, position or link"),
    ]},
    Topic { heading: "WHAT THE SEARCH FINDS", entries: &[
        ("Rome", "A town, a country or any name on the map. What is near comes first."),
        ("pharmacy", "The nearest places of a kind, on a vector map. Try also coffee, station, atm or toilets."),
        ("10 Milk St", "An address on a vector map. Its street is inferred if the tiles do not state it."),
        ("A, B, C", "The letters that mark the nearby rows on the map. Distances are from the map's centre, at the cross."),
        ("card", "What a found place is, and the local time there. Any key closes it, and i adds the raw tags."),
    ]},
    Topic { heading: "DISTANCES AND SHAPES", entries: &[
        ("Paris to Rome", "Type this after / to draw the shortest way, with its length."),
        ("the ruler", "It starts at the pointer. A click, Enter or a place typed after / adds the next point."),
        ("a box", "Drag from one corner to the opposite one, or set each with a click or Enter."),
        ("--pick=line", "Click or press Enter at each point, and twice at the last. An area is drawn in the same way. Backspace undoes, Esc starts again and q cancels."),
    ]},
    Topic { heading: "THE SIDEBAR: WHERE THE POINTER IS", entries: &[
        ("POINTER ±", "How precise the position is: half a cell, on the ground. It says \"exact\" on a place that you went to."),
        ("lat, lon", "Latitude and longitude in degrees, on WGS 84."),
        ("world x, y", "The position on the projected map, in the units of the world coordinate system. In \"web\" they are pixels."),
        ("view x, y", "Pixels from the top left corner of the map."),
        ("document x, y", "Pixels from the top left corner of the terminal."),
        ("cell", "The terminal's column and row, counted from 0."),
        ("height", "The height of the ground, if you gave an elevation model with --terrain."),
        ("≈", "The world coordinates are approximate here. Press t to see why."),
        ("UTM, MGRS, …", "The position in the notation that you chose with f."),
        ("EPSG:…, x, y", "The position in the CRS of the layer that is named beside the code. Press W for another layer or none, and Y to copy it. ≈ marks approximate numbers."),
        ("14:05", "The title bar has the local time and the time zone at the pointer. ? means that another zone is very near."),
        ("RULER", "What the ruler has measured."),
        ("BOX", "The edges of the smallest box in degrees that holds what you have drawn."),
        ("col, row", "The pixel of a raster that is under the pointer."),
        ("value, band", "The values that the raster has in that pixel, such as the height in an elevation model."),
    ]},
    Topic { heading: "THE SIDEBAR: THE MAP", entries: &[
        ("MAP", "In a low window, the less important of these lines are left out."),
        ("centre", "The latitude and longitude of the middle of the map."),
        ("zoom", "The zoom level, from 0 for the world to 22. Each step doubles the scale."),
        ("scale", "At 1:25,000, a centimetre of the map is 250 m of ground. This assumes 72 pixels to the inch, unless --dpi is given."),
        ("world CS", "The coordinate system (CRS) that the map is projected in. \"web\" is Web Mercator."),
        ("bearing", "The direction that points up, in degrees clockwise from north."),
        ("unit size", "The length on the ground of one step in world x or y, at the centre. It shows in a window of about 40 rows or more."),
        ("factor", "The scale factor: how much world x or y changes from one pixel of the view to the next. t shows it in any window."),
        ("├─ 200 m ─┤", "The scale bar: a distance on the ground, at the centre."),
        ("LAYERS", "The layers, top first. Click [x] to hide one."),
        ("LEGEND", "What the colours and lines of the base map stand for."),
        ("small map", "An overview of the surroundings. Click it to go there."),
    ]},
];
