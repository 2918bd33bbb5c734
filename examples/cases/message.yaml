# A worked example of a test outside any call. It is no test of TS 36.579.
format: 1
id: example/message
title: "Example, not an official test: an emergency alert and its confirmation, by MESSAGE"
source: Example MESSAGE exchange; written for this manual

purposes:
  - {id: 1, text: The UE sends the alert}
  - {id: 2, text: The UE accepts the confirmation and does not repeat the alert}

# Other MESSAGE requests in the capture are not this test.
fits:
  info.alert-ind: true

steps:
  - {id: 1, user: raises an emergency alert}
  - id: 2
    ue: MESSAGE
    purpose: 1
    conditions: [MCPTT-SERVICE]
    expect:
      info.request-uri: {is: px_MCPTT_Group_A_ID, fault: does not name the group}
  - {id: 3, ss: 2xx (MESSAGE)}
  - {id: 4, ss: MESSAGE, expect: {info.alert-ind-rcvd: true}}
  - {id: 5, ue: 200 (MESSAGE), purpose: 2}
  - {id: 6, shown: that the alert was received, purpose: 2}
  - {id: 7, ue: MESSAGE, forbidden: true, within: 5s, purpose: 2}

# A condition of our own. Every file in the folder can use it.
defaults:
  MCPTT-SERVICE:
    - ue: MESSAGE
      expect:
        header.P-Preferred-Service: {is: "urn:urn-7:3gpp-service.ims.icsi.mcptt", fault: does not ask for the MCPTT service}
