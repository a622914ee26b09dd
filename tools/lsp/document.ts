import type { Diagnostic as LspDiagnostic, Position, Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { type Diagnostic, type ParseOptions, Source, SourceLocation } from '../../ir/index.ts';
import { SPLIT_MARKER, splitSource } from '../opt/chunks.ts';
import { Analysis } from './analysis.ts';
import type { Span } from './tokens.ts';

const SEVERITIES = { error: 1, warning: 2, remark: 3, note: 4 } as const;

/** A part of a document between split markers, which is read as a file of its own. */
export class Chunk {
  readonly analysis: Analysis;

  constructor(
    private readonly document: TextDocument,
    readonly start: number,
    source: Source,
    options: ParseOptions,
  ) {
    this.analysis = new Analysis(source, options);
  }

  offsetOf(position: Position): number {
    return this.document.offsetAt(position) - this.start;
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.document.positionAt(this.start + start), end: this.document.positionAt(this.start + end) };
  }

  /** The token that a diagnostic points at. One whose location is in another file is shown at the op that has it. */
  private placeOf({ loc }: Diagnostic): Range {
    const { source, tokens, ops } = this.analysis;
    const start =
      loc instanceof SourceLocation && loc.source === source
        ? loc.offset
        : (ops.find(({ op }) => op.loc === loc)?.start ?? 0);
    return this.rangeOf(tokens.find((token) => token.start === start) ?? { start, end: start + 1 });
  }

  get diagnostics(): LspDiagnostic[] {
    return this.analysis.diagnostics.map((found) => ({
      source: 'terrace',
      severity: SEVERITIES[found.severity],
      range: this.placeOf(found),
      message: found.message,
      relatedInformation: found.notes.map((note) => ({
        location: { uri: this.document.uri, range: this.placeOf(note.loc.position ? note : found) },
        message: note.message,
      })),
    }));
  }
}

export function chunksOf(document: TextDocument, options: ParseOptions): Chunk[] {
  let next = 0;
  return splitSource(new Source(document.uri, document.getText()), SPLIT_MARKER).map((source) => {
    const start = next;
    next += source.text.length + SPLIT_MARKER.length;
    return new Chunk(document, start, source, options);
  });
}
