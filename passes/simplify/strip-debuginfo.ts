import { definePass, UNKNOWN_LOCATION } from '../../ir/index.ts';

definePass('strip-debuginfo', {
  summary: 'Forgets the locations of all ops and block arguments.',
  run(root) {
    root.walk((op) => {
      op.loc = UNKNOWN_LOCATION;
      for (const block of op.regions.flatMap((region) => region.blocks))
        for (const arg of block.args) arg.setLocation(UNKNOWN_LOCATION);
    });
  },
});
