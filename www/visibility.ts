// Whether an element can be seen, and so is worth working for.

export class Visibility {
  /** A tab opened in the background gets no intersection events, and should still run. */
  private inView = true;
  private readonly observer = new IntersectionObserver((entries) => {
    this.inView = entries.at(-1)?.isIntersecting ?? true;
    this.changed();
  });

  constructor(
    private readonly element: Element,
    private readonly changed: () => void,
  ) {}

  /** reveal.js leaves the slides near the present one in view, but transparent. */
  get onScreen(): boolean {
    return this.inView && !this.element.closest('.slides section:is(.past, .future)');
  }

  watch(): void {
    this.observer.observe(this.element);
    document.addEventListener('slidechanged', this.changed);
  }

  stopWatching(): void {
    this.observer.disconnect();
    document.removeEventListener('slidechanged', this.changed);
  }
}
