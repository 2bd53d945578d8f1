// Geometry as the `d` attribute of an SVG path.
import type { Vertex } from '../../geometry/pose.js';
import { poseAlong, computeChordDeviation, type Segment } from '../../geometry/segment.js';
import { formatCoordinate } from '../../io/text/markup.js';
import type { Viewport } from './viewport.js';

/** SVG viewers lose precision or overflow on shapes that extend more than this many pixels beyond the frame. */
export const CLIP_DISTANCE = 20_000;
/** In pixels. An arc with a smaller sagitta is drawn as a line. */
const MIN_ARC_SAGITTA = 0.02;
/** Pixels. */
const CHORD_ERROR = 0.1;
/** Only a curve that is millions of pixels long needs more. */
const MAX_CHORDS = 2000;

/** Returns the path data of a closed polygon with `corners` in pixels. */
export function formatRingData(corners: readonly Vertex[]): string {
  const clipped = clipRing(corners);
  return clipped.length === 0
    ? ''
    : `M${clipped.map(([x, y]) => `${formatCoordinate(x)} ${formatCoordinate(y)}`).join('L')}Z`;
}

/** Returns the path data of consecutive `segments`, as one subpath. */
export function formatSegmentsData(segments: readonly Segment[], view: Viewport, decimals?: number): string {
  if (segments.length === 0) return '';
  let data = `M${view.formatPoint(segments[0].from, decimals)}`;
  for (const segment of segments) {
    if (segment.length > 0) data += formatSegmentData(segment, view, decimals);
  }
  return data;
}

function formatSegmentData(segment: Segment, view: Viewport, decimals?: number): string {
  const straight = `L${view.formatPoint(segment.to, decimals)}`;
  switch (segment.kind) {
    case 'line':
    case 'turn':
    case 'slide':
      return straight;
    case 'arc':
      return view.scale * computeChordDeviation(segment, 0) >= MIN_ARC_SAGITTA
        ? formatArcData(segment, view, decimals)
        : straight;
    case 'clothoid':
      return formatChordsData(segment, view, decimals);
  }
}

/** Approximates a curve that SVG cannot express by chords within `CHORD_ERROR` of it. */
function formatChordsData(curve: Segment, view: Viewport, decimals?: number): string {
  const requiredChords = Math.ceil(Math.sqrt((view.scale * computeChordDeviation(curve, 0)) / CHORD_ERROR));
  const chords = Math.max(1, Math.min(requiredChords, MAX_CHORDS));
  let data = '';
  for (let chord = 1; chord <= chords; chord++)
    data += `L${view.formatPoint(poseAlong(curve, chord / chords), decimals)}`;
  return data;
}

function formatArcData(arc: Segment, view: Viewport, decimals?: number): string {
  const radius = formatCoordinate((view.scale * arc.length) / Math.abs(arc.rotation), decimals);
  // The sweep direction equals the sign of the heading change, in reverse too.
  const sweep = arc.rotation * view.ySign > 0 ? 1 : 0;
  // SVG computes the center from the rounded endpoints, which is ill-conditioned near a half or a full turn.
  const subarcCount = Math.ceil(Math.abs(arc.rotation) / 2);
  let data = '';
  for (let subarc = 1; subarc <= subarcCount; subarc++) {
    data += `A${radius} ${radius} 0 0 ${sweep} ${view.formatPoint(poseAlong(arc, subarc / subarcCount), decimals)}`;
  }
  return data;
}

/** Clips `ring` to `CLIP_DISTANCE` pixels from the origin on both axes (Sutherland–Hodgman). */
function clipRing(ring: readonly Vertex[]): readonly Vertex[] {
  for (const axis of [0, 1]) {
    for (const side of [1, -1]) {
      const kept: Vertex[] = [];
      for (const [index, from] of ring.entries()) {
        const to = ring[(index + 1) % ring.length];
        const [fromExcess, toExcess] = [side * from[axis] - CLIP_DISTANCE, side * to[axis] - CLIP_DISTANCE];
        if (fromExcess <= 0) kept.push(from);
        if (fromExcess <= 0 === toExcess <= 0) continue;
        const fraction = fromExcess / (fromExcess - toExcess);
        kept.push([from[0] + fraction * (to[0] - from[0]), from[1] + fraction * (to[1] - from[1])]);
      }
      ring = kept;
    }
  }
  return ring;
}
