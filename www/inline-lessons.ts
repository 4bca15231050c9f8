// The one-file page holds the lessons too, and shows them in place of the lab at #lessons.

export function connectInlineLessons(): void {
  const template = document.querySelector<HTMLTemplateElement>('#lessons-text');
  const course = template?.content.firstElementChild;
  if (!course) return;
  const labParts = document.querySelectorAll<HTMLElement>('body > header, body > main');
  const show = (): void => {
    const isWanted = location.hash === '#lessons';
    for (const part of labParts) part.hidden = isWanted;
    if (isWanted) document.body.append(course);
    else course.remove();
  };
  addEventListener('hashchange', () => {
    show();
    scrollTo(0, 0);
  });
  show();
}
