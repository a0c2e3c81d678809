//! Tests of number formats, and of workbooks that are written here as XML.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::number_format::NumberFormat;
use super::shown::{self, Epoch};
use super::*;
use crate::formats::limits::Limit;

#[test]
fn a_number_means_what_its_format_shows() {
    for (code, value, text) in [
        ("General", 48.858_37, "48.85837"),
        ("0.00", 48.858_37, "48.85837"),
        ("#,##0.00 [$€-407];[Red]\\-#,##0.00", -1234.5, "-1234.5"),
        ("0.00E+00", 1500.0, "1500"),
        ("# ?/?", 1.5, "1.5"),
        ("#\\ ##0", 1500.0, "1500"),
        ("0.0\" W\"", 12.5, "12.5"),
        ("0 \"days\"", 3.0, "3"),
        ("0.0\\°\\C", 21.5, "21.5"),
        ("0%", 0.07, "7%"),
        ("00000", 1067.0, "01067"),
        ("\"ID-\"000", 7.0, "ID-007"),
        ("[<=99999]00000;00000\\-0000", 21_391_234.0, "02139-1234"),
        ("[<=9999999]###\\-####;\\(###\\)\\ ###\\-####", 6_175_551_234.0, "(617) 555-1234"),
        ("0#\\ ##\\ ##\\ ##\\ ##", 383_277_968.0, "03 83 27 79 68"),
        ("dd/mm/yyyy", 43_864.0, "2020-02-03"),
        ("[$-409]mmmm\\ d\\,\\ yyyy;@", 59.0, "1900-02-28"),
        ("d-mmm", 61.0, "1900-03-01"),
        ("yyyy-mm-dd h:mm:ss", 43_864.999_999_988_42, "2020-02-04"),
        ("yyyy-mm-dd h:mm:ss.000", 43_864.999_999_988_42, "2020-02-03T23:59:59.999"),
        ("h:mm AM/PM", 0.5625, "13:30"),
        ("h:mm:ss", 0.25, "06:00:00"),
        ("[hh]:mm:ss", 1.104_166_666_666_667, "26:30:00"),
        ("[h]°mm\\'ss\\\"", 2.020_833_333_333_333, "48°30'00\""),
        ("[h]°mm\\'\" S\"", (33.0 + 51.0 / 60.0 + 24.48 / 3600.0) / 24.0, "33°51'24.48\"S"),
        ("0.00\"°N\";0.00\"°S\"", -33.8568, "33.8568S"),
        ("00°00\\'00\\\"", 83_015.5, "08°30'15.5\""),
    ] {
        assert_eq!(
            shown::number(value, &NumberFormat::parse(code), Epoch::Year1900, false),
            text,
            "{code}"
        );
    }
}

fn csv_of(read: ReadWorkbook, parts: &[(&str, &str)]) -> Result<String, WorkbookError> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, xml) in parts {
        zip.start_file(*path, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    let mut sheets = Sheets::default();
    read(&mut Package::new(zip.finish().unwrap())?, &mut sheets)?;
    Ok(sheets.finish()?.remove(0).csv)
}

fn xlsx(strings: &str, rows: &str) -> Result<String, WorkbookError> {
    let workbook = r#"<workbook><workbookPr date1904="1"/><sheet name="a" r:id="s"/></workbook>"#;
    let links = r#"<R><Relationship Id="s" Type="x/worksheet" Target="/xl/S.xml"/></R>"#;
    let styles = r#"<s><cellStyleXfs><xf numFmtId="20"/></cellStyleXfs>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="9"/></cellXfs></s>"#;
    let sheet = format!(r#"<worksheet><dimension ref="A1:XFD1048576"/>{rows}</worksheet>"#);
    csv_of(
        xlsx::read,
        &[
            ("xl/workbook.xml", workbook),
            ("xl/_rels/workbook.xml.rels", links),
            ("xl/styles.xml", styles),
            ("xl/sharedStrings.xml", &format!("<sst>{strings}</sst>")),
            ("xl/s.xml", &sheet),
        ],
    )
}

fn ods(styles: &str, rows: &str) -> Result<String, WorkbookError> {
    let content =
        format!("<d>{styles}<office:body><table:table>{rows}</table:table></office:body></d>");
    csv_of(ods::read, &[("content.xml", &content)])
}

#[test]
fn xlsx_cells_of_every_type_are_read() {
    let strings = "<si><r><t>a &amp;</t></r><r><t> b_x0021_</t></r><rPh><t>guide</t></rPh></si><si><t>lat</t></si>";
    let rows = r#"<row><c t="s"><v>1</v></c><c t="s"><v>0</v></c><c t="inlineStr"><is><t>x</t></is></c></row>
        <row r="3"><c s="2"><v>48.5</v></c><c s="2"><f>A1</f><v>0.5</v></c><c r="D3" s="1"><v>0</v></c>
        <c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c></row>"#;
    assert_eq!(xlsx(strings, rows).unwrap(), "lat,a & b!,x\n\n48.5,50%,,1904-01-01,true,#N/A\n");
}

#[test]
fn ods_cells_take_their_formats_from_their_styles_and_columns() {
    let styles = r#"<n:number-style s:name="zip"><n:number n:min-integer-digits="5">
        <n:embedded-text n:position="3">-</n:embedded-text></n:number></n:number-style>
        <n:time-style s:name="dms" n:truncate-on-overflow="false"><n:hours/><n:text>°</n:text><n:minutes/></n:time-style>
        <s:style s:name="a" s:family="table-cell" s:data-style-name="zip"/>
        <s:style s:name="b" s:family="table-cell" s:data-style-name="dms"/>
        <s:style s:name="c" s:family="table-cell" s:parent-style-name="b"/>"#;
    let rows = r#"<table-column default-cell-style-name="a"/><table-row>
        <table-cell value-type="float" value="1067"><p>ignored</p></table-cell>
        <table-cell style-name="c" value-type="time" time-value="PT48H30M15.5S"/>
        <table-cell number-columns-repeated="2" value-type="time" time-value="PT13H30M00S"/>
        <table-cell><annotation><p>comment</p></annotation><p>one<s/>two</p><p>three</p></table-cell></table-row>
        <table-row number-rows-repeated="1048575"><table-cell number-columns-repeated="16384"/></table-row>"#;
    let expected = "01-067,\"48°30'15.5\"\"\",13:30:00,13:30:00,\"one two\u{c}three\"\n";
    assert_eq!(ods(styles, rows).unwrap(), expected);
}

#[test]
fn a_workbook_that_expands_too_far_is_refused() {
    let repeated = |rows: u64, columns: u64, text: &str| {
        let cell = format!(
            r#"<table-cell number-columns-repeated="{columns}"><p>{text}</p></table-cell>"#
        );
        ods("", &format!(r#"<table-row number-rows-repeated="{rows}">{cell}</table-row>"#))
    };
    let long = format!("<si><t>{}</t></si>", "a".repeat(1 << 20));
    let far = r#"<row><c r="A1"><v>1</v></c></row><row><c r="A999999999999"><v>1</v></c></row>"#;
    for (outcome, expected) in [
        (repeated(1_000_000, 90, "1"), Limit::WorkbookCells),
        (repeated(u64::MAX, u64::MAX, "1"), Limit::WorkbookCells),
        (repeated(1_000_000, 1, &"a".repeat(1000)), Limit::WorkbookText),
        (xlsx(&long, &r#"<c t="s"><v>0</v></c>"#.repeat(1000)), Limit::WorkbookText),
        (xlsx("", far), Limit::WorkbookCells),
        (xlsx("", &"<c>".repeat(1000)), Limit::Depth),
        (xlsx("", &" ".repeat(20 << 20)), Limit::WorkbookExpansion),
    ] {
        assert!(
            matches!(outcome, Err(WorkbookError::Limit(limit)) if limit == expected),
            "{expected}"
        );
    }
}
