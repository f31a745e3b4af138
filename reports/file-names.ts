const CHART_NAMES =
  "tradeoff|ranking|summary|ratios|profile|kinds|size|(en|de)code-time|memory|decode-memory|pareto|sweep-\\d+(-time|-overview)?|anatomy|matcher-format|copy-map|update-time|updates|scaling-(time|memory)";

/** Whether some report would write this path. */
export function isReportFile(path: string): boolean {
  return new RegExp(`^(report\\.(html|md|tex)|charts/(${CHART_NAMES})\\.(vl\\.json|svg|png))$`).test(path);
}

const PAPER_NAMES =
  "tradeoff(-processes)?|sweep-\\d+(-time|-memory)?|summary|ratios|kinds|(en|de)code-(time|memory)|profile(-(en|de)code-time-(calls|processes))?|table-(size|detail|summary|kinds|pair)|sentences|findings";

/**
 * Every file that --paper writes contains these words, so that it can be told from an author's own file of the same
 * name.
 */
export const PAPER_MARK = "Written by deltabench report";

export function isPaperFile(path: string): boolean {
  return new RegExp(`^paper/(${PAPER_NAMES})\\.(pdf|tex)$`).test(path);
}
