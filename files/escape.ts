/** Escapes users' text for HTML, Markdown, LaTeX and the shell, so that it is never read as markup or code. */

/** Line breaks and other control characters become spaces. None of them is wanted in a name or a one-line message. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028\u2029\ufffe\uffff]+/gu, " ");
}

/** For HTML and XML, in text and in attributes. */
export function escapeMarkup(text: string): string {
  return oneLine(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function escapeMarkdown(text: string): string {
  return oneLine(text)
    .replace(/[&<>]/g, (character) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[character] ?? "")
    .replace(/[\\`*_[\]|~$#@]|:(?=\/\/)/g, "\\$&");
}

const LATEX: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  '"': "\\textquotedbl{}",
  "`": "\\textasciigrave{}",
  "[": "{[}",
  "]": "{]}",
  "*": "{*}",
  "-": "{-}",
  "±": "$\\pm$",
  "×": "$\\times$",
  "÷": "$\\div$",
  "†": "\\dag{}",
  "‡": "\\ddag{}",
};

/** Escapes text for LaTeX. A character that pdfLaTeX lacks is wrapped in \dbchar, which the document defines. */
export function escapeLatex(text: string): string {
  return oneLine(text).replace(/[\\~^<>|"`[\]*#$%&_{}]|-(?=-)|[^ -~]/gu, (character) => {
    if (LATEX[character]) return LATEX[character];
    if (character <= "~") return `\\${character}`;
    const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
    return /[À-ÖØ-öø-ÿ]/.test(character) ? character : `\\dbchar{${code}}`;
  });
}

/** For a POSIX shell. */
export function quoteShell(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** For JSON inside a script element. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}
