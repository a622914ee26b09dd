import {
  CallSiteLocation,
  FileLocation,
  FusedLocation,
  type Location,
  LocationAttr,
  NamedLocation,
  UNKNOWN_LOCATION,
} from '../location.ts';
import type { Parser } from './parser.ts';

/** Reads what stands inside `loc(...)`. */
export function parseLocation(p: Parser): Location {
  const inner = (): Location => p.nested(() => parseLocation(p));
  if (p.kind === '#name') {
    const start = p.start;
    const attr = p.attribute();
    return attr instanceof LocationAttr ? attr.value : p.fail(`expected a location, but found ${attr}`, start);
  }
  if (p.kind === 'string') {
    const name = p.string();
    if (p.accept(':')) return parseFileLocation(p, name);
    return new NamedLocation(name, p.at('(') ? p.enclosed('(', inner) : undefined);
  }
  if (p.accept('unknown')) return UNKNOWN_LOCATION;
  if (p.accept('fused')) {
    const metadata = p.at('<') ? p.enclosed('<', () => p.attribute()) : undefined;
    return FusedLocation.of(p.list('[', inner), metadata);
  }
  if (!p.accept('callsite')) p.expected('a location');
  return p.enclosed('(', () => {
    const callee = inner();
    p.expect('at');
    return new CallSiteLocation(callee, inner());
  });
}

function parseFileLocation(p: Parser, file: string): Location {
  const number = (): number => (p.kind === 'integer' ? p.integer() : p.expected('a line or column number'));
  const line = number();
  if (!p.accept(':')) return new FileLocation(file, line, 0);
  const column = number();
  if (!p.accept('to')) return new FileLocation(file, line, column);
  const endLine = p.at(':') ? line : number();
  p.expect(':');
  return new FileLocation(file, line, column, endLine, number());
}
