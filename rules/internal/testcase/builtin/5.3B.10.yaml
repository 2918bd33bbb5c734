format: 1
kind: procedure
id: 5.3B.10
title: End of a reception, client terminated
source: TS 36.579-1 5.3B.10; a revision text of unknown version, with tracked changes
service: mcvideo

readings:
  - Tracked changes leave a step "32A" and two checks of the indication. They are read as steps 2A and 3A, as in 5.3B.9.

steps:
  - {id: 1, ss: Media Reception End Request}
  - {id: 2A, ue: Media Reception End Response}
  - {id: 3A, shown: that the server ends the media}
  - {id: 4, ss: Transmission Idle}
