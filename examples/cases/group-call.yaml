# A worked example of the test case language. It is no test of TS 36.579.
format: 1
id: example/group-call
title: "Example, not an official test: grant, deny, queue, revoke and an emergency upgrade in an MCPTT group call"
source: Example group call; written for this manual
service: mcptt

purposes:
  - {id: 1, text: The UE sets up the call and offers queueing}
  - {id: 2, text: "The UE asks for the floor, acknowledges the grant and releases it"}
  - {id: 3, text: The UE accepts a denial}
  - {id: 4, text: The UE waits in the queue and gives up a revoked floor}
  - {id: 5, text: The UE upgrades the call to an emergency call}
  - {id: 6, text: The UE leaves the call}

fits:
  info.session-type: prearranged

preamble:
  - {id: registration, ue: REGISTER, optional: true}

steps:
  - {id: 1, user: calls group A}
  - id: 2
    ue: INVITE
    purpose: 1
    conditions: [GROUP-CALL, SDP_OFFER]
    expect:
      info.request-uri: px_MCPTT_Group_A_ID
      sdp.mc_queueing: {is: present, fault: does not offer queueing}
  - {id: 3, ss: 200 (INVITE), conditions: [INVITE-RSP], expect: {sdp.mc_queueing: present}}
  - {id: 4, ue: ACK, purpose: 1}

  - {id: 5, user: presses PTT}
  - {id: 6, ue: Floor Request, purpose: 2}
  - {id: 7, call: example/floor-grant, purpose: 2}
  - {id: 8, user: releases PTT}
  - {id: 9, ue: Floor Release, purpose: 2}

  - {id: 10, ss: Floor Taken}
  - {id: 11, user: presses PTT}
  - {id: 12, ue: Floor Request, purpose: 3}
  - {id: 13, ss: Floor Deny}
  - {id: 14, shown: that the floor is denied, purpose: 3}

  - {id: 15, user: presses PTT and holds it}
  - {id: 16, ue: Floor Request, purpose: 4}
  - {id: 17, ss: Floor Queue Position Info}
  - {id: 18, call: example/floor-grant, purpose: 4}
  - {id: 19, ss: Floor Revoke}
  - {id: 20, ue: Floor Release, purpose: 4}

  - {id: 21, user: upgrades the call to an emergency call}
  - {id: 22, ue: re-INVITE, purpose: 5, conditions: [EMERGENCY-CALL, SDP_OFFER]}
  - {id: 23, ss: 200 (INVITE)}
  - {id: 24, ue: ACK, purpose: 5}
  - if:
      23: {sdp.mc_implicit_request: present, sdp.mc_granted: absent}
    then:
      - id: 25a1
        call: example/floor-grant
        purpose: 5
        with:
          1:
            expect:
              control.indicator: {has: emergency, fault: does not mark the call as an emergency call}

  - {id: 26, user: ends the call}
  - {id: 27, call: 5.3.10, purpose: 6}
