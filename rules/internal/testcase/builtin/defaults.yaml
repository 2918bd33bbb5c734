# What the conditions of TS 36.579-1 clause 5.5 require of a message.
#
# The default tables themselves are known only through the core specifications, so each row cites
# the core clause. What holds for every message, whatever the condition, is in the message rules
# (`mccheck list`), which apply to each step as well.
format: 1
defaults:
  GROUP-CALL:
    - ue: [INVITE, re-INVITE]
      clause: TS 24.379 10.1.1.2.1.1, TS 24.281 9.2.1.2.1.1
      expect:
        info.session-type: {is: [prearranged, chat], fault: does not ask for a group call}
        info.request-uri: {is: present, fault: does not name the group}
    - ue: REFER
      clause: TS 24.379 10.1.1.2.2.1
      expect:
        entry.uri: {is: present, fault: does not name the group}
        entry.info.session-type: {is: [prearranged, chat], fault: does not ask for a group call}
    - ss: [INVITE, re-INVITE, 200 (INVITE)]
      expect:
        info.session-type: {is: [prearranged, chat], fault: is not for a group call}
    - ss: Connect
      expect:
        control.session-identity: {is: [3 (pre-arranged), 4 (chat)], fault: is not for a group call}

  PRIVATE-CALL:
    - ue: INVITE
      clause: TS 24.379 11.1.1.2.1.1, TS 24.281 10.2.2.2.1
      expect:
        info.session-type: {is: private, fault: does not ask for a private call}
        list.entries: {is: 1, fault: does not name exactly one called user}
    - ss: INVITE
      expect:
        info.session-type: {is: private, fault: is not for a private call}

  IMMPERIL-CALL:
    - ue: [INVITE, re-INVITE]
      expect:
        info.imminentperil-ind:
          is: true
          fault: lacks the imminent peril indication
          clause: TS 24.379 and TS 24.281 6.2.8.1.9
        header.Resource-Priority:
          is: present
          fault: has no Resource-Priority header
          clause: TS 24.379 and TS 24.281 6.2.8.1.12
    - ss: [INVITE, re-INVITE, 200 (INVITE)]
      expect:
        info.imminentperil-ind: {is: true, fault: lacks the imminent peril indication}

  EMERGENCY-CALL:
    - ue: [INVITE, re-INVITE]
      expect:
        info.emergency-ind:
          is: true
          fault: lacks the emergency indication
          clause: TS 24.379 and TS 24.281 6.2.8.1.1
        header.Resource-Priority:
          is: present
          fault: has no Resource-Priority header
          clause: TS 24.379 and TS 24.281 6.2.8.1.2
    - ss: [INVITE, re-INVITE]
      expect:
        info.emergency-ind: {is: true, fault: lacks the emergency indication}

  SDP_OFFER:
    - ue: [INVITE, re-INVITE]
      clause: TS 24.379 and TS 24.281 6.2.1
      expect:
        sdp: {is: present, fault: has no SDP offer}
    - ue: REFER
      expect:
        entry.sdp: {is: present, fault: has no SDP offer in its list entry}
    - ss: [INVITE, re-INVITE]
      expect:
        sdp: {is: present, fault: has no SDP offer}

  IMPLICIT_GRANT_REQUESTED:
    - ue: [INVITE, re-INVITE]
      clause: TS 24.379 and TS 24.281 6.4
      expect:
        sdp.mc_implicit_request: {is: present, fault: makes no implicit request}
    - ue: REFER
      expect:
        entry.sdp.mc_implicit_request: {is: present, fault: makes no implicit request}
    - ss: [INVITE, re-INVITE]
      expect:
        sdp.mc_implicit_request: {is: present, fault: makes no implicit request}

  IMPLICIT_FLOOR_GRANTED:
    - ss: [200 (INVITE), 200 (REFER)]
      expect:
        sdp.mc_granted: {is: present, fault: does not grant the implicit request}

  INVITE-RSP:
    - ue: 200 (INVITE)
      clause: TS 24.379 and TS 24.281 6.2.2
      expect:
        sdp: {is: present, fault: has no SDP answer}
    - ss: 200 (INVITE)
      expect:
        sdp: {is: present, fault: has no SDP answer}

  ACK:
    - ss:
        - Floor Granted
        - Floor Taken
        - Floor Deny
        - Floor Idle
        - Floor Queue Position Info
        - Connect
        - Disconnect
        - Transmission Granted
        - Transmission Rejected
        - Transmission Revoked
        - Queue Position Info
        - Media Transmission Notification
        - Receive Media Response
        - Transmission Idle
        - Transmission End Request
        - Transmission End Response
        - Media Reception End Request
        - Media Reception End Response
      expect:
        control.ack: {is: true, fault: does not ask for an acknowledgement}
    - ue: [Floor Release, Transmission Request, Transmission End Request]
      expect:
        control.ack: {is: true, fault: does not ask for an acknowledgement}
