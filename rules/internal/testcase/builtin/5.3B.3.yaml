format: 1
kind: procedure
id: 5.3B.3
title: Notification of a transmission, and request to receive it
source: TS 36.579-1 5.3B.3; a revision text of unknown version, with tracked changes
service: mcvideo

readings:
  - The ack bit of the Receive Media Response chooses branch 6a.

steps:
  - {id: 1, ss: Media Transmission Notification}
  - {id: 2, shown: a transmission that can be received}
  - {id: 3, user: asks to receive it}
  - {id: 4, ue: Receive Media Request}
  - {id: 5, ss: Receive Media Response}
  - {id: 6a1, ue: Transmission Control Ack, if: {5: {control.ack: true}}}
