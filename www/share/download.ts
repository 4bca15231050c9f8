// Hands a file to the browser's downloads.

const MEDIA_TYPES: Record<string, string> = {
  csv: 'text/csv',
  html: 'text/html',
  js: 'text/javascript',
  json: 'application/json',
  svg: 'image/svg+xml',
};
/** Without this, Excel reads a CSV file in the system's old code page, and garbles γ and φ. */
const BYTE_ORDER_MARK = '\ufeff';
/** The browser reads the file some time after the click. */
const REVOKE_DELAY_MS = 30_000;

/** `suffix` follows the product's name, as in `-error.svg`. Nothing is saved without `content`. */
export function download(suffix: string, content: string | Blob | null | undefined): void {
  if (!content) return;
  const type = MEDIA_TYPES[suffix.replace(/.*\./, '')];
  const parts = type === MEDIA_TYPES.csv ? [BYTE_ORDER_MARK, content] : [content];
  const link = document.createElement('a');
  link.href = URL.createObjectURL(content instanceof Blob ? content : new Blob(parts, { type }));
  link.download = `langevin-lab${suffix}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), REVOKE_DELAY_MS);
}
