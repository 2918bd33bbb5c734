package scenario

import "time"

// Faults lists ready-made flows in which the UE makes one mistake, which the capture proves.
// The message at fault, or the one left unanswered, is also labelled "fault".
func Faults() []Ready {
	return []Ready{
		fault("mcptt/6.1.1.5", "no-method-bye", func(s *Scenario) *Message {
			return s.Get("REFER#2").ReplaceInHead(";method=BYE", "")
		}),
		fault("mcptt/6.1.1.5", "inner-chat", func(s *Scenario) *Message {
			return s.Get("REFER").Replace("prearranged", "chat")
		}),
		fault("mcptt/6.1.1.14", "no-ringing", func(s *Scenario) *Message {
			return s.Drop("180 INVITE").Get("200 INVITE")
		}),
		fault("mcvideo/6.1.1.10", "ack-source", func(s *Scenario) *Message {
			return s.Get("Transmission Control Ack").Set(Source(2))
		}),
		fault("mcvideo/6.1.1.10", "peril-false", func(s *Scenario) *Message {
			return s.Get("INVITE").Replace(">true<", ">false<")
		}),
		fault("mcvideo/6.4.2", "no-grant-ack", func(s *Scenario) *Message {
			return s.Drop("Transmission Control Ack").Get("Transmission Granted")
		}),
		fault("5.3B.9", "silent", func(s *Scenario) *Message {
			return s.SilentFrom("Transmission End Response").Get("Transmission End Request")
		}),
		fault("field", "talks-after-deny", func(s *Scenario) *Message {
			return s.Call.UE.Talk(2 * time.Second).MoveAfter("Floor Deny")
		}),
	}
}

func fault(flow, name string, edit func(*Scenario) *Message) Ready {
	f := find(flow, Flows())
	return Ready{flow + "/" + name, f.TestCase, func(s *Scenario) {
		f.play(s)
		edit(s).As("fault")
	}}
}
