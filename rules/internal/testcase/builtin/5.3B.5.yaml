format: 1
kind: procedure
id: 5.3B.5
title: Queue position request
source: TS 36.579-1 5.3B.5; a revision text of unknown version, with tracked changes
service: mcvideo

readings:
  - Step 2 asks for no acknowledgement, yet step 3a1 covers the case that it does. The ack bit chooses the branch.

steps:
  - {id: 1, ue: Queue Position Request}
  - {id: 2, ss: Queue Position Info}
  - {id: 3a1, ue: Transmission Control Ack, if: {2: {control.ack: true}}}
