using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace LocalServer.Gateway;

/// <summary>Turns the engine's SQLSTATEs into MongoDB error codes. A state not listed becomes 8, UnknownError.</summary>
internal static class ErrorCodes
{
    public const int UnknownError = 8, FailedToParse = 9, CursorNotFound = 43, CommandNotFound = 59;
    public const int WriteConflict = 112, NoSuchTransaction = 251;

    public static int Of(string sqlState) => sqlState switch
    {
        "M0001" => 2,     // BadValue
        "M0003" => FailedToParse,
        "M0004" => 14,    // TypeMismatch
        "M0006" => 20,    // IllegalOperation
        "M0008" => 26,    // NamespaceNotFound
        "M0009" => 27,    // IndexNotFound
        "M000A" => 28,    // PathNotViable
        "M000D" => 40,    // ConflictingUpdateOperators
        "M000E" => CursorNotFound,
        "M000F" => 48,    // NamespaceExists
        "M000G" => 52,    // DollarPrefixedFieldName
        "M000M" => 66,    // ImmutableField
        "M000N" => 67,    // CannotCreateIndex
        "M000O" => 68,    // IndexAlreadyExists
        "M000P" => 72,    // InvalidOptions
        "M000Q" => 73,    // InvalidNamespace
        "M000R" => 85,    // IndexOptionsConflict
        "M000S" => 86,    // IndexKeySpecsConflict
        "M000U" or "0A000" => 115, // CommandNotSupported
        "M00CO" => 121,   // DocumentValidationFailure
        "M0016" => 263,   // OperationNotSupportedInTransaction
        "M0018" => 291,   // NoQueryExecutionPlans
        "M001B" => 10334, // BSONObjectTooLarge
        "M001C" or "23505" or "23P01" => 11000, // DuplicateKey
        "57014" => 50,    // MaxTimeMSExpired
        "40001" or "40P01" or "55P03" => WriteConflict,
        "25P02" => NoSuchTransaction,
        _ => UnknownError,
    };

    public static byte[] Reply(int code, string message, bool inTransaction = false) => new BsonDocument
    {
        { "ok", 0.0 },
        { "code", code },
        { "errmsg", message },
        { "errorLabels", new BsonArray { "TransientTransactionError" }, inTransaction && code is WriteConflict or NoSuchTransaction },
    }.ToBson();

    public static bool IsFailure(byte[] reply)
    {
        using var document = new RawBsonDocument(reply);
        return document.Contains("writeErrors") || !document.GetValue("ok", true).ToBoolean();
    }

    /// <summary>Rewrites the codes in a reply that reports failure itself: there a SQLSTATE is packed, six bits a character.</summary>
    public static byte[] Translate(byte[] reply, bool inTransaction)
    {
        var document = BsonSerializer.Deserialize<BsonDocument>(reply);
        var errors = document.TryGetValue("writeErrors", out var list) ? list.AsBsonArray.Cast<BsonDocument>() : [document];
        foreach (var error in errors.Where(error => error.Contains("code")))
        {
            var packed = error["code"].ToInt32();
            var code = Of(string.Concat(Enumerable.Range(0, 5).Select(i => (char)('0' + ((packed >> (6 * i)) & 63)))));
            if (code == WriteConflict)
            {
                return Reply(code, error["errmsg"].AsString, inTransaction);
            }
            error["code"] = code;
        }
        return document.ToBson();
    }
}
