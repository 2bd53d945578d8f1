// Builds nav_msgs/OccupancyGrid messages from ASCII rows.

const VALUES = { '.': 0, '#': 100, '?': -1 };

/** The first row is y = 0. A digit d is the value 10 × d. */
export function createGridMessage(rows: string[], { resolution = 0.5, x = 0, y = 0, yaw = 0, frame = 'map' } = {}) {
  const orientation = { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) };
  return {
    header: { stamp: { sec: 1, nanosec: 2 }, frame_id: frame },
    info: {
      map_load_time: { sec: 0, nanosec: 0 },
      resolution: Math.fround(resolution),
      width: rows[0].length,
      height: rows.length,
      origin: { position: { x, y, z: 0 }, orientation },
    },
    data: [...rows.join('')].map((character): number => VALUES[character] ?? 10 * Number(character)),
  };
}

export const encodeGridData = (message) => ({
  ...message,
  data: Buffer.from(Int8Array.from(message.data).buffer).toString('base64'),
});
