import { InputError, PnsurfError } from '../../base/errors.js';
import { requireFileSize } from '../../io/text/limits.js';
import { messageOf, toFailure } from '../../pipeline/report/failure.js';
import type { BuildOptions } from '../../pipeline/options.js';
import type { Session } from '../session.js';
import { App } from './app.js';
import { byId, element } from './dom.js';
import { createForm } from './form.js';
import { tell } from './panels.js';

const app = new App();
let latestOpening = 0;

async function download(address: string): Promise<Blob> {
  const response = await fetch(address).catch(() => {
    throw new InputError('unreadable', 'The viewer\'s server does not answer. Start "pnsurf view" again.');
  });
  if (!response.ok) throw new InputError('unreadable', await response.text());
  return response.blob();
}

const cadText = async (file: File): Promise<string> => (/\.ste?p$/i.test(file.name) ? file.text() : '');

/** The content is copied, since a browser refuses to read a picked file again once it has changed on disk. */
async function open(name: string, source: Blob | Promise<Blob>, options: BuildOptions = {}): Promise<void> {
  const opening = ++latestOpening;
  try {
    const content = await source;
    requireFileSize(content.size, name);
    const file = new File([await content.arrayBuffer()], name);
    // With no option to say otherwise, a solid is shown as one.
    const isSolid =
      Object.keys(options).length === 0 && /MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS/.test(await cadText(file));
    if (opening === latestOpening) await app.open(file, isSolid ? { whole: true } : options);
  } catch (error) {
    const unreadable = new InputError('unreadable', `${name} cannot be read: ${messageOf(error)}`);
    tell('input', toFailure(error instanceof PnsurfError ? error : unreadable));
  }
}

function openFiles(files: FileList | null | undefined): void {
  if (files?.length === 1) return void open(files[0].name, files[0]);
  if (!files?.length) return;
  const advice = 'The viewer opens one file at a time. To convert many, use "pnsurf batch".';
  tell('input', toFailure(new InputError('bad-option', advice)));
}

function listenForFiles(): void {
  const picker = byId<HTMLInputElement>('picker');
  picker.addEventListener('change', () => {
    openFiles(picker.files);
    picker.value = '';
  });
  for (const id of ['open', 'welcome-open']) byId(id).addEventListener('click', () => picker.click());
  document.addEventListener('dragover', (event) => {
    event.preventDefault();
    document.body.classList.add('dropping');
  });
  document.addEventListener('dragleave', () => document.body.classList.remove('dropping'));
  document.addEventListener('drop', (event) => {
    event.preventDefault();
    document.body.classList.remove('dropping');
    openFiles(event.dataTransfer?.files);
  });
}

function offerSamples(samples: readonly string[]): void {
  const menu = byId<HTMLSelectElement>('samples');
  const openSample = (name: string): void => void open(name, download(`samples/${name}`));
  for (const name of samples) {
    const title = name.replace(/\.\w+$/, '');
    menu.add(new Option(title, name));
    byId('welcome-samples').append(element('button', { onclick: () => openSample(name) }, title));
  }
  menu.addEventListener('change', () => {
    openSample(menu.value);
    menu.value = '';
  });
}

createForm((group) => app.onChange(group));
listenForFiles();
for (const extension of ['step', 'igs', 'ifc']) {
  byId(`download-${extension}`).addEventListener('click', () => void app.download(extension));
}
byId('plan').addEventListener('click', () => void app.planPath());
byId('download-gcode').addEventListener('click', () => app.downloadGcode());
byId('stop').addEventListener('click', () => app.stop());
byId('copy').addEventListener('click', () => void navigator.clipboard.writeText(byId('command').textContent));

const session: Session = JSON.parse(await (await download('session.json')).text());
offerSamples(session.samples);
if (session.input === undefined) byId('welcome').hidden = false;
else await open(session.input, download('input'), session.options);
