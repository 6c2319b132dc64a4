package mail

// The tests that read through extract lie outside this package, and need these names.
const (
	TNEFMagic             = tnefMagic
	SignedDataID          = signedDataID
	DataID                = dataID
	MsgSubject            = msgSubject
	MsgSentAt             = msgSentAt
	MsgRecipientKind      = msgRecipientKind
	MsgSenderName         = msgSenderName
	MsgSenderAddress      = msgSenderAddress
	MsgPlainBody          = msgPlainBody
	MsgRTFBody            = msgRTFBody
	MsgHTMLBody           = msgHTMLBody
	MsgName               = msgName
	MsgAddress            = msgAddress
	MsgAttachedData       = msgAttachedData
	MsgFileName           = msgFileName
	MsgContentID          = msgContentID
	MsgSMTPAddress        = msgSMTPAddress
	MsgCodePage           = msgCodePage
	MsgCompressed         = msgCompressed
	MsgTypeUnicodeText    = msgTypeUnicodeText
	MsgTypeBinary         = msgTypeBinary
	MsgTypeObject         = msgTypeObject
	MsgFileHeaderSize     = msgFileHeaderSize
	MsgEmbeddedHeaderSize = msgEmbeddedHeaderSize
	MsgItemHeaderSize     = msgItemHeaderSize
)

var MsgStreamName = msgStreamName
