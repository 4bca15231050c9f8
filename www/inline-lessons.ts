// The one-file page holds the lessons too, and shows them in place of the lab at #lessons or at one lesson's id.

export function connectInlineLessons(): void {
  const template = document.querySelector<HTMLTemplateElement>('#lessons-text');
  const course = template?.content.firstElementChild;
  if (!course) return;
  const labParts = document.querySelectorAll<HTMLElement>('body > header, body > main');
  const show = (): Element | undefined => {
    const lesson = [...course.querySelectorAll('section')].find(({ id }) => location.hash === `#${id}`);
    const isWanted = location.hash === '#lessons' || lesson !== undefined;
    for (const part of labParts) part.hidden = isWanted;
    if (!isWanted) course.remove();
    else if (!course.isConnected) document.body.append(course);
    return lesson;
  };
  addEventListener('hashchange', () => (show() ?? document.body).scrollIntoView());
  show()?.scrollIntoView();
}
