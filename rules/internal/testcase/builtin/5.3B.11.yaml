format: 1
kind: procedure
id: 5.3B.11
title: Session modification with an implicit request, client originated
source: TS 36.579-1 5.3B.11; a revision text of unknown version, with tracked changes
service: mcvideo

readings:
  - Tracked changes leave a step "65a2". It is read as 5a2.
  - A 100 Trying is ordinary traffic, so its absence in step 2 is no deviation.

steps:
  - {id: 1, ue: re-INVITE}
  - {id: 2, ss: 100 (INVITE), optional: true}
  - {id: 3, ss: 200 (INVITE), conditions: [INVITE-RSP], clause: TS 36.579-1 table 5.3B.11.4-1}
  - {id: 4, ue: ACK}
  - if:
      1: {sdp.mc_implicit_request: present}
      3: {sdp.mc_implicit_request: present, sdp.mc_granted: absent}
    then:
      - {id: 5a1, ss: Transmission Granted, conditions: [ACK], clause: TS 36.579-1 table 5.3B.11.4-2}
      - {id: 5a2, ue: Transmission Control Ack}
