format: 1
id: mcptt/6.1.1.5
title: Pre-arranged group call over a pre-established session, client originated
source: TS 36.579-2 6.1.1.5; a revision text of unknown version, which quotes Rel-13 of TS 24.379 and TS 24.380

readings:
  - Table 6.1.1.5.3.3-4A is captioned both as void and as an SDP answer, so the 200 to the REFER may have a body or none.
  - The resource list may be the REFER's only body or a part of a multipart body.
  - The test does not say which group is called, so another group than px_MCPTT_Group_A_ID is only a warning.
  - The default table for the list entry was not available, so how it asks for automatic commencement is not checked,
    beyond a warning if it asks for a manual answer.

purposes:
  - {id: 1, text: The UE asks for the call with a REFER and answers the Connect correctly}
  - {id: 2, text: The UE leaves the call with a REFER and keeps the pre-established session}

fits:
  entry.info.session-type: prearranged

preamble:
  - {id: registration, ue: REGISTER, optional: true}
  - {id: session, call: 5.3.3}

steps:
  - {id: 1, user: "starts a group call over the session, with automatic commencement and an implicit floor request"}
  - id: 2
    call: 5.3A.3
    purpose: 1
    with:
      2:
        conditions: [GROUP-CALL, SDP_OFFER, IMPLICIT_GRANT_REQUESTED]
        clause: TS 36.579-2 table 6.1.1.5.3.3-3A
        expect:
          list.entries: {is: 1, fault: does not have exactly one list entry}
          entry.uri: {is: px_MCPTT_Group_A_ID, severity: warning, clause: TS 24.379 10.1.1.2.2.1}
          entry.header.Answer-Mode: {not: Manual, severity: warning, clause: TS 36.579-2 6.1.1.5 step 1}
          entry.info.session-type:
            is: prearranged
            fault: does not ask for a pre-arranged group call
            clause: TS 24.379 10.1.1.2.2.1
      4:
        conditions: [GROUP-CALL, ACK]
        clause: TS 36.579-2 table 6.1.1.5.3.3-5
  - {id: 2A, ss: Floor Granted}
  - {id: 7, user: leaves the call}
  - {id: 8, call: 5.3A.4, purpose: 2}
