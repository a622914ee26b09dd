/** Runs in the reader's browser. */
export const SCRIPT = `
const byId = (id) => document.getElementById(id);
const { file, source, sections, texts } = JSON.parse(byId('data').textContent);
const total = sections.reduce((sum, { depth, milliseconds = 0 }) => sum + (depth === 0 ? milliseconds : 0), 0);
let current = 0;
let traced = 0;

function element(tag, text, className = '') {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function fill(id, children) {
  const fragment = document.createDocumentFragment();
  for (const child of children) fragment.append(child);
  byId(id).replaceChildren(fragment);
}

function codeLine(text, origin, change = ' ') {
  const line = element('div', text, { '+': 'added', '-': 'removed' }[change]);
  line.dataset.margin = (origin || '') + ' ' + change;
  if (origin) line.dataset.origin = origin;
  return line;
}

function trace(origin, panesToScroll) {
  traced = origin;
  for (const line of document.querySelectorAll('.traced')) line.classList.remove('traced');
  for (const line of document.querySelectorAll('[data-origin="' + origin + '"]')) line.classList.add('traced');
  for (const id of panesToScroll) {
    const line = byId(id).querySelector('.traced');
    if (line) byId(id).scrollTop = line.offsetTop - byId(id).offsetTop - byId(id).clientHeight / 3;
  }
}

function show(index) {
  if (!sections[index]) return;
  current = index;
  const { title, detail = '', error = '', isUnchanged, patterns = [], lines } = sections[index];
  [...byId('sections').children].forEach((button, i) => button.setAttribute('aria-current', i === index));
  const remark = isUnchanged ? 'changed nothing' : error && detail ? 'failed on the IR below' : '';
  byId('title').textContent = title;
  byId('detail').textContent = [detail === title ? '' : detail, remark].filter(Boolean).join(': ');
  byId('error').textContent = error;
  fill('patterns', patterns.map(([name, count]) => element('span', name + ' \\u00d7' + count)));
  const showsChanges = byId('diff').checked;
  const shown = lines.filter(([, , change]) => showsChanges || change !== '-');
  fill('ir', shown.map(([text, origin, change]) => codeLine(texts[text], origin, showsChanges ? change : ' ')));
  byId('ir').scrollTop = 0;
  trace(traced, ['ir']);
}

function sectionButton({ title, depth, milliseconds, isUnchanged, error }, index) {
  const button = element('button', '', error ? 'failed' : isUnchanged ? 'unchanged' : '');
  button.append(element('span', title, 'title'));
  if (milliseconds !== undefined) button.append(element('span', milliseconds.toFixed(1) + ' ms', 'time'));
  button.style.paddingLeft = 0.8 + depth + 'rem';
  button.style.setProperty('--share', (100 * (milliseconds ?? 0)) / (total || 1) + '%');
  button.onclick = () => show(index);
  return button;
}

document.title = file + ' - Terrace report';
byId('file').textContent = file;
byId('total').textContent = sections.length > 0 ? total.toFixed(1) + ' ms in passes' : 'No pass ran.';
fill('sections', sections.map(sectionButton));
fill('source', source.split(/\\r?\\n/).map((text, i) => codeLine(text, i + 1)));
for (const [pane, other] of [['ir', 'source'], ['source', 'ir']])
  byId(pane).onclick = ({ target }) => trace(Number(target.dataset.origin ?? 0), [other]);
byId('diff').onchange = () => show(current);
document.onkeydown = ({ key }) => {
  if (key === 'j' || key === 'k') show(current + (key === 'j' ? 1 : -1));
};
show(Math.max(0, sections.findLastIndex(({ error, detail }) => error && detail)));
`;
