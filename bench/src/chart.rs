//! The main table as a bar chart.

const COLORS: [&str; 6] = ["#1f6feb", "#d1603d", "#b0b7c0", "#8a929c", "#656d76", "#424a53"];
const LEFT: usize = 110;
const BARS_WIDTH: f64 = 440.0;
const ROW: usize = 17;

pub fn draw(contestants: &[&str], sets: &[(String, Vec<f64>)]) -> String {
    let fastest = sets.iter().flat_map(|(_, speeds)| speeds).copied().fold(1.0, f64::max);
    let mut body = String::from(
        "<text x='10' y='20' font-weight='bold'>MB/s on one thread. Grey bars use no schema.</text>\n",
    );
    let mut top = 2 * ROW;
    for (name, speeds) in sets {
        body += &format!("<text x='10' y='{}' font-weight='bold'>{name}</text>\n", top + 12);
        for ((speed, contestant), color) in speeds.iter().zip(contestants).zip(COLORS) {
            let width = (BARS_WIDTH * speed / fastest) as usize;
            body += &format!(
                "<rect x='{LEFT}' y='{top}' width='{width}' height='{}' fill='{color}'/>",
                ROW - 2
            );
            body += &format!(
                "<text x='{}' y='{}'>{speed:.0} {contestant}</text>\n",
                LEFT + width + 6,
                top + 12
            );
            top += ROW;
        }
        top += ROW;
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='680' height='{top}' font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n"
    )
}
