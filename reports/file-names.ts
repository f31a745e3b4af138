const CHART_NAMES =
  "summary|size|(en|de)code-time|memory|decode-memory|pareto|sweep-\\d+(-time)?|anatomy|matcher-format|copy-map|update-time|updates|scaling-(time|memory)";

/** Whether some report would write this path. */
export function isReportFile(path: string): boolean {
  return new RegExp(`^(report\\.(html|md|tex)|charts/(${CHART_NAMES})\\.(vl\\.json|svg|png))$`).test(path);
}
