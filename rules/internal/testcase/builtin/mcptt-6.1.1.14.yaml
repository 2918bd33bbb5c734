format: 1
id: mcptt/6.1.1.14
title: Pre-arranged imminent peril group call, client terminated
source: TS 36.579-2 6.1.1.14; an early text of unknown version, which quotes Rel-13 of TS 24.379

readings:
  - Steps 2 and 4 give verdicts on a 183 and a 180, so both are required. TS 24.379 6.2.3.2.2 makes the 183
    optional and has no 180.
  - Step 3 is a PRACK, so the 183 must be sent reliably if the INVITE allows that.
  - The table leaves out the 200 to the PRACK and the ACK. They are ordinary traffic.
  - Table 6.1.1.14.3.3-2 sets alert-ind, but the quoted requirement turns on imminentperil-ind. The latter is
    required, and a missing alert-ind is only noted.

purposes:
  - {id: 1, text: The UE indicates an incoming imminent peril group call and responds correctly}
  - {id: 2, text: The UE sends 200 OK when the user answers}

fits:
  info.session-type: prearranged
  info.imminentperil-ind: true
  header.Answer-Mode: Manual

preamble:
  - {id: registration, ue: REGISTER, optional: true}

steps:
  - id: 1
    ss: INVITE
    conditions: [IMMPERIL-CALL, GROUP-CALL, SDP_OFFER]
    clause: TS 36.579-2 table 6.1.1.14.3.3-1
    expect:
      header.Answer-Mode:
        - {not: Auto, fault: asks for an automatic answer}
        - {is: Manual, fault: does not ask for a manual answer}
      header.Priv-Answer-Mode: {not: Auto, fault: forces an automatic answer}
      sdp.media: {has: application, fault: offers no floor control}
      info.session-type: {is: prearranged, fault: is not for a pre-arranged group call}
      info.calling-group-id: {is: px_MCPTT_Group_A_ID, clause: TS 36.579-2 table 6.1.1.14.3.3-2}
      info.alert-ind: {is: true, severity: note, clause: TS 36.579-2 table 6.1.1.14.3.3-2}
  - {id: radio-setup, radio: the UE is paged and a bearer is set up (TS 36.579-1 5.4.4)}
  - id: 2
    ue: 183 (INVITE)
    purpose: 1
    note: The test requires it, although TS 24.379 6.2.3.2.2 makes it optional
    expect:
      header.Require:
        has: 100rel
        if: {1: {option-tags: {has: 100rel}}}
        fault: is not sent reliably, so no PRACK can follow
        clause: TS 36.579-2 6.1.1.14 step 3, RFC 3262 3
  - {id: 3, ss: PRACK}
  - id: 4
    ue: 180 (INVITE)
    purpose: 1
    note: The test requires it, although TS 24.379 6.2.3.2.2 has no 180
  - {id: 5, shown: an incoming imminent peril group call, purpose: 1}
  - {id: 6, user: answers the call}
  - {id: 7, ue: 200 (INVITE), purpose: 2, conditions: [INVITE-RSP]}
  - {id: 8, ss: BYE}
  - id: 9
    ue: 200 (BYE)
    clause: TS 36.579-2 table 6.1.1.14.3.3-3
    expect:
      header.Content-Type: {is: absent, fault: has a Content-Type}
  - {id: radio-release, radio: the connection is released}
