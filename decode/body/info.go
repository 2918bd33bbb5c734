package body

// Info is an mcptt-info or mcvideo-info body. Its methods may be called on nil.
type Info struct {
	// Service is "mcptt" or "mcvideo".
	Service string
	// Elements are the children of the Params element in order, repeats kept, and then those of its anyExt.
	Elements []Element
}

// ElementName is a local name without its "mcptt-" or "mcvideo-" prefix.
type ElementName string

// The elements that describe a call.
const (
	AccessToken      ElementName = "access-token"
	SessionType      ElementName = "session-type"
	RequestURI       ElementName = "request-uri"
	CallingUserID    ElementName = "calling-user-id"
	CalledPartyID    ElementName = "called-party-id"
	CallingGroupID   ElementName = "calling-group-id"
	EmergencyInd     ElementName = "emergency-ind"
	AlertInd         ElementName = "alert-ind"
	ImminentPerilInd ElementName = "imminentperil-ind"
	BroadcastInd     ElementName = "broadcast-ind"
	ClientID         ElementName = "client-id"
)

// Element is one parameter of an info body.
type Element struct {
	Name ElementName
	// Tag is the local name as sent.
	Tag string
	// Value is the trimmed text, inside the wrapper if there is one, and decrypted if a key opened it.
	Value string
	// Wrapper is the local name of the wrapper, such as "mcpttURI", or empty.
	Wrapper string
	// Extension says that it stands inside anyExt, or is Foreign.
	Extension bool
	// Foreign says that it is of another namespace, and so is not the parameter that its name suggests.
	Foreign bool
	// Encrypted says that it was encrypted on the wire.
	Encrypted bool
	// Sealed says that it still is: Value is empty.
	Sealed bool
}

// Get returns the first element with a name that is not Foreign.
func (i *Info) Get(name ElementName) (Element, bool) {
	if i != nil {
		for _, e := range i.Elements {
			if e.Name == name && !e.Foreign {
				return e, true
			}
		}
	}
	return Element{}, false
}

// Text returns the Value of the element that Get finds, or "".
func (i *Info) Text(name ElementName) string {
	e, _ := i.Get(name)
	return e.Value
}

// True reports whether Text is "true" or "1".
func (i *Info) True(name ElementName) bool {
	text := i.Text(name)
	return text == "true" || text == "1"
}
