const [LABEL_WIDTH, BAR_WIDTH, ROW_HEIGHT, TOP] = [190, 420, 22, 34];

/** An SVG with a bar for each `{ name, ratio }`, and a line where Terrace and its peer are equally fast. */
export function plot(rows) {
  const x = (ratio) => LABEL_WIDTH + (BAR_WIDTH * ratio) / Math.max(1, ...rows.map((row) => row.ratio));
  const height = TOP + rows.length * ROW_HEIGHT + 8;
  const bars = rows.map(({ name, ratio }, i) => {
    const y = TOP + i * ROW_HEIGHT;
    const label = name.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
    return `<text x="${LABEL_WIDTH - 8}" y="${y + 13}" text-anchor="end">${label}</text>
<rect x="${LABEL_WIDTH}" y="${y}" width="${(x(ratio) - LABEL_WIDTH).toFixed(1)}" height="16" fill="${ratio < 1 ? '#d08a3e' : '#3e7cb1'}"/>
<text x="${(Math.max(x(ratio), x(1)) + 6).toFixed(1)}" y="${y + 13}">${ratio.toFixed(2)}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${LABEL_WIDTH + BAR_WIDTH + 50}" height="${height}" font-family="sans-serif" font-size="13">
<title>Speed as a multiple of the peer's</title>
<rect width="100%" height="100%" fill="white"/>
<text x="${LABEL_WIDTH}" y="20" font-weight="bold">Speed as a multiple of the peer's</text>
${bars.join('\n')}
<path d="M${x(1).toFixed(1)} ${TOP - 4}V${height - 6}" stroke="#222"/>
</svg>
`;
}
