// Writes the TypeScript types of the messages in msg/, srv/ and action/, as rclnodejs hands them over.
// Its own types are generated only where ROS is installed.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const MESSAGE_FOLDERS = ['msg', 'srv', 'action'];
const MESSAGE_TYPES_FILE = 'src/ros/messages/generated.ts';

const TYPED_ARRAYS = {
  ...{ float32: 'Float32Array', float64: 'Float64Array', int8: 'Int8Array', uint8: 'Uint8Array' },
  ...{ int16: 'Int16Array', uint16: 'Uint16Array', int32: 'Int32Array', uint32: 'Uint32Array' },
};
const OTHER_PRIMITIVES = { bool: 'boolean', string: 'string', int64: 'bigint', uint64: 'bigint' };

function typeOf(declared) {
  const [, base, brackets] = /^([\w/]+)(?:<=\d+)?(\[.*\])?$/.exec(declared);
  if (TYPED_ARRAYS[base]) return brackets ? TYPED_ARRAYS[base] : 'number';
  const single = OTHER_PRIMITIVES[base] || (base.includes('/') ? `standard.${basename(base)}` : `${base}Message`);
  return brackets ? `readonly ${single}[]` : single;
}

/** Constants, which are written `TYPE NAME=VALUE`, are no fields. */
function interfaceOf(name, definition) {
  const fields = [...definition.matchAll(/^([^\s#]+) +([a-z]\w*)[^#\n]*(?:# *(.*))?$/gm)];
  const lines = fields.map(([, type, field, comment]) => {
    return `${comment ? `  /** ${comment} */\n` : ''}  readonly ${field}: ${typeOf(type)};\n`;
  });
  return `export interface ${name} {\n${lines.join('')}}\n`;
}

function definitionsIn(folder) {
  const files = readdirSync(folder).filter((file) => file.endsWith(`.${folder}`));
  return files.sort().map((file) => [basename(file, `.${folder}`), readFileSync(join(folder, file), 'utf8')]);
}

export function writeMessageTypes() {
  const [messages, services, actions] = MESSAGE_FOLDERS.map(definitionsIn);
  const partsOf = (definitions, suffixes) =>
    definitions.flatMap(([name, text]) =>
      text.split(/^---$/m).map((part, index) => interfaceOf(name + suffixes[index], part)),
    );
  const byServiceType = services.map(
    ([name]) => `  'rondo_planner/srv/${name}': { request: ${name}Request; response: ${name}Response };\n`,
  );
  const byTopicType = messages.map(([name]) => `  'rondo_planner/msg/${name}': ${name}Message;\n`);
  const parts = [
    "// Written by scripts/message-types.js at each build.\nimport type * as standard from './standard.js';\n",
    ...messages.map(([name, text]) => interfaceOf(`${name}Message`, text)),
    ...partsOf(services, ['Request', 'Response']),
    ...partsOf(actions, ['Goal', 'Result', 'Feedback']),
    `export interface RondoServices {\n${byServiceType.join('')}}\n`,
    `export interface RondoMessages {\n${byTopicType.join('')}}\n`,
  ];
  writeFileSync(MESSAGE_TYPES_FILE, parts.join('\n'));
}
