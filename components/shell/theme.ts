export const THEME_COOKIE = "gatebook-theme";
export const THEMES = ["system", "light", "dark"] as const;
export type Theme = (typeof THEMES)[number];

const YEAR_IN_SECONDS = 365 * 24 * 60 * 60;

/** A cookie, so that the server can draw the first paint in the right colours. */
export function chooseTheme(theme: Theme): void {
  document.documentElement.dataset.theme = theme;
  document.cookie = `${THEME_COOKIE}=${theme}; path=/; max-age=${YEAR_IN_SECONDS}; samesite=lax`;
}
