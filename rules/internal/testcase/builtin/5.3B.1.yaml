format: 1
kind: procedure
id: 5.3B.1
title: Session establishment or modification, client originated
source: TS 36.579-1 5.3B.1; a revision text of unknown version, with tracked changes
service: mcvideo

readings:
  - Step 6a1 says Floor Granted in its text and Transmission Granted in its message column. The column is followed.
  - A 100 Trying is ordinary traffic, so its absence in step 3 is no deviation.
  - Run alone, the procedure is judged on initial INVITEs. 5.3B.11 judges modifications.

fits:
  call.type: {not: pre-established}

steps:
  - {id: 1a1, radio: "if the UE is idle, a bearer is set up (TS 36.579-1 5.4.3)"}
  - {id: 2, ue: INVITE, conditions: [SDP_OFFER]}
  - {id: 3, ss: 100 (INVITE), optional: true}
  - {id: 4, ss: 200 (INVITE), conditions: [INVITE-RSP], clause: TS 36.579-1 table 5.3B.1.4-2}
  - {id: 5, ue: ACK}
  - if:
      2: {sdp.mc_implicit_request: present}
      4: {sdp.mc_implicit_request: present, sdp.mc_granted: absent}
    then:
      - {id: 6a1, ss: Transmission Granted, conditions: [ACK], clause: TS 36.579-1 table 5.3B.1.4-3}
      - {id: 6a2, ue: Transmission Control Ack}
