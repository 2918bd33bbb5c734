format: 1
id: mcvideo/6.1.1.10
title: Pre-arranged imminent peril group call, client originated
source: TS 36.579-6 6.1.1.10; a revision text of unknown version, which quotes Rel-15 of TS 24.281 and TS 24.581

readings:
  - The cells of step 5 read "-1" and "-P". They are taken as purpose 1 and verdict P.
  - Step 7 wants an Ack, but the table of the grant does not ask for one. If the grant does not ask and no Ack
    comes, the run is inconclusive.
  - Table 6.1.1.10.3.3-6A keeps the ack bit in the Message Type (0x11), and TS 24.581 6.2.4.6.4 does not (1). Both
    pass with a note; --strict requires 0x11 in step 12. The table is not applied to step 7, where 0 and 0x10 pass.
  - The table of the Transmission End Response names step 12 and means step 11. No Transmission Idle is required after it.
  - The requirements name one state both "MVIG 3" and "MVIG 4", so Resource-Priority is required.
  - A 100 Trying is ordinary traffic, so its absence in step 3 is no deviation.
  - The test calls "group A". Its identity is taken from the parameter px_MCVideo_Group_A_ID, named after the MCPTT one.

purposes:
  - {id: 1, text: The UE sets up the imminent peril group call with an INVITE}
  - {id: 2, text: The UE acknowledges the grant and tells the user}
  - {id: 3, text: The UE asks to end its transmission and acknowledges the response}
  - {id: 4, text: The UE leaves the call with a BYE}

fits:
  info.session-type: prearranged
  info.imminentperil-ind: true

preamble:
  - {id: registration, ue: REGISTER, optional: true}

steps:
  - {id: 1, user: "starts an imminent peril call to group A, with an implicit transmission request"}
  - {id: radio-setup, radio: a bearer is set up (TS 36.579-1 5.4.3A)}
  - id: 2
    ue: INVITE
    purpose: 1
    conditions: [GROUP-CALL, IMMPERIL-CALL, SDP_OFFER, IMPLICIT_GRANT_REQUESTED]
    clause: TS 24.281 9.2.1.2.1.1
    expect:
      info.session-type: {is: prearranged, fault: does not ask for a pre-arranged group call}
      info.request-uri: px_MCVideo_Group_A_ID
  - {id: 3, ss: 100 (INVITE), optional: true}
  - {id: 4, ss: 200 (INVITE), conditions: [INVITE-RSP, GROUP-CALL, IMMPERIL-CALL], clause: TS 36.579-6 table 6.1.1.10.3.3-3}
  - {id: 5, ue: ACK, purpose: 1}
  - id: 6
    ss: Transmission Granted
    clause: TS 36.579-6 table 6.1.1.10.3.3-5
    expect:
      control.indicator: {is: 0x0800 (imminent peril call), fault: does not mark the call as an imminent peril call alone}
  - {id: 7, ue: Transmission Control Ack, purpose: 2}
  - {id: 8, shown: permission to transmit, purpose: 2}
  - {id: 9, user: ends the transmission}
  - {id: 10, ue: Transmission End Request, purpose: 3}
  - {id: 11, ss: Transmission End Response, conditions: [ACK], clause: TS 36.579-6 table 6.1.1.10.3.3-6}
  - id: 12
    ue: Transmission Control Ack
    purpose: 3
    clause: TS 36.579-6 table 6.1.1.10.3.3-6A
    expect:
      control.message-type: {is: 0x11 (as in the test's table), or: 1 (as in TS 24.581 6.2.4.6.4)}
  - {id: 13, user: ends the call}
  - {id: 14, ue: BYE, purpose: 4}
  - id: 15
    ss: 200 (BYE)
    clause: TS 36.579-6 table 6.1.1.10.3.3-8
    expect:
      header.Content-Type: {is: absent, fault: has a Content-Type}
      body: {is: absent, fault: has a body}
  - {id: radio-release, radio: the connection is released}
