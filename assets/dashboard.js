// Conveniences only: every page works without this file.

const menu = document.querySelector('.menu');
document.addEventListener('click', (event) => menu.contains(event.target) || (menu.open = false));
document.addEventListener('keydown', (event) => event.key === 'Escape' && (menu.open = false));
document.querySelector('.sidebar [aria-current]')?.scrollIntoView({ block: 'nearest', inline: 'center' });

const preview = document.querySelector('.preview');
if (preview) {
  const [name, color] = ['#name', '#color'].map((id) => document.querySelector(id));
  name.addEventListener('input', () => {
    preview.querySelector('[data-preview-name]').textContent = name.value || name.placeholder;
  });
  const picker = Object.assign(document.createElement('input'), {
    type: 'color',
    value: color.value || color.placeholder,
  });
  picker.setAttribute('aria-label', 'Pick a colour');
  color.after(picker);
  const show = (value) => {
    if (!/^#[0-9a-f]{6}$/i.test(value)) return;
    color.value = picker.value = value;
    preview.style.setProperty('--accent', value);
    preview.style.setProperty('--on-accent', `lch(from ${value} calc((50 - l) * infinity) 0 0)`);
  };
  for (const input of [color, picker]) input.addEventListener('input', () => show(input.value));
}
