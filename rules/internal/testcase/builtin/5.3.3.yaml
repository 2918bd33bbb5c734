format: 1
kind: procedure
id: 5.3.3
title: Pre-established session establishment
source: TS 36.579-1 5.3.3; its table was not available, so it follows the test cases that call it and the core specifications

readings:
  - The step numbers are not sourced, so the steps have names.

fits:
  call.type: pre-established

steps:
  - {id: radio-setup, radio: a bearer is set up}
  - {id: invite, ue: INVITE, conditions: [SDP_OFFER]}
  - {id: trying, ss: 100 (INVITE), optional: true}
  - id: ok
    ss: 200 (INVITE)
    conditions: [INVITE-RSP]
    expect:
      header.Contact: {is: present, fault: does not name the session}
  - {id: ack, ue: ACK}
