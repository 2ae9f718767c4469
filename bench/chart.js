const [WIDTH, LABELS, BARS, ROW, TOP] = [900, 400, 250, 24, 56];
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** An SVG with a bar for each line of the report, drawn as a share of its target. */
export function chart(lines) {
  const height = TOP + ROW * lines.length + 12;
  const bars = lines.map(({ work, peer, ratio, target }, index) => {
    const y = TOP + ROW * index;
    const length = Math.min(ratio / target, 1.25) * BARS;
    return `<text x="${LABELS - 10}" y="${y + 12}" text-anchor="end">${escaped(work)}</text>
<rect x="${LABELS}" y="${y}" width="${length.toFixed(1)}" height="16" fill="${ratio <= target ? "#2a7ab0" : "#c8553d"}"/>
<text x="${LABELS + BARS * 1.25 + 8}" y="${y + 12}">${ratio.toFixed(2)} × ${escaped(peer)}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="12" fill="#222">
<rect width="100%" height="100%" fill="#fff"/>
<text x="${LABELS}" y="22" font-size="14" font-weight="bold">Each result as a share of its target (shorter is better)</text>
${bars.join("\n")}
<path d="M${LABELS + BARS} ${TOP - 8}V${height - 8}" stroke="#222" stroke-dasharray="4 3"/>
<text x="${LABELS + BARS}" y="${TOP - 13}" text-anchor="middle">target</text>
</svg>
`;
}
