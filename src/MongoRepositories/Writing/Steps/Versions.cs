using System.Globalization;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>The write step for <see cref="VersionAttribute"/>, and what else saves, patches and deletes need to know of versions.</summary>
internal static class Versions
{
    private const int ConversionFailure = 241;
    private const string ConflictMark = "the document has another version";

    public static TargetedIntent Apply(TargetedIntent write) => write switch
    {
        { Version: null } => write,
        ReplaceIntent { Version: { FailsWrite: true } check } replace =>
            new UpdateIntent(write.Target, Guarded(check, Pipelines.Literal(replace.Document)))
            { IsUpsert = write.IsUpsert, IsSave = true, Version = check },
        UpdateIntent { Version: { FailsWrite: true } check, Update: BsonArray and [var stage] } merge =>
            merge with { Update = Guarded(check, Pipelines.OperatorOf(stage).Value) },
        _ => write with { Target = write.Target.And(Condition(write.Version)) },
    };

    /// <summary>A document from before the class had a version is read as the default, so that is a version like any other.</summary>
    public static BsonDocument Condition(VersionCheck check)
    {
        var (element, expected) = (check.Member.ElementName, check.Expected ?? Unset(check.Member));
        if (check.Member.Codec is RowVersionCodec)
        {
            return Conditions.In(element, [.. FormsOfExpected(check)]);
        }

        return expected.Equals(Unset(check.Member)) && !expected.IsBsonNull
            ? Conditions.In(element, [expected, BsonNull.Value])
            : new(element, expected);
    }

    /// <summary>The version after this one or, for null, the first.</summary>
    public static object Next(MemberModel version, object? current)
    {
        if (version.Codec is RowVersionCodec)
        {
            return RowVersionCodec.Next((byte[]?)current);
        }

        var plain = Nullable.GetUnderlyingType(version.Type);
        var first = plain is null ? 1 : 0;
        var next = current is null ? first : Convert.ToInt64(current, CultureInfo.InvariantCulture) + 1;
        return Convert.ChangeType(next, plain ?? version.Type, CultureInfo.InvariantCulture);
    }

    /// <summary>The check that a write has failed, if that is what its error means.</summary>
    public static VersionCheck? FailedCheck(WriteIntent write, WriteError error)
    {
        // The server leaves out the messages once a reply has a great many.
        var hasMark = error.Message.Length == 0 || error.Message.Contains(ConflictMark, StringComparison.Ordinal);
        return write is UpdateIntent { Version: { FailsWrite: true } check } && error.Code == ConversionFailure && hasMark ? check : null;
    }

    /// <summary>What the server would make of the check, given the stored document, or null for none.</summary>
    public static bool Holds(VersionCheck check, BsonDocument? stored)
    {
        var version = stored?.GetValue(check.Member.ElementName, null);
        var actual = version is null or BsonNull or BsonUndefined ? Unset(check.Member) : version;
        return FormsOfExpected(check).Select(IdValues.Comparable).Contains(IdValues.Comparable(actual));
    }

    public static OptimisticLockingException Conflict(VersionCheck check, EntityStore store, Exception? cause = null)
    {
        var id = Transcoder.DescribeId(check.Entity.StoredId(check.Id));
        var message = $"{check.Entity.Type.Display()} with id {id} in collection '{store.CollectionName}' "
            + "was changed or deleted after this version of it was read. Read it again, and repeat the change.";
        return new(message, cause) { Id = check.Id };
    }

    /// <summary>What an update adds to a version.</summary>
    public static object One(MemberModel version) => version.Codec is RowVersionCodec ? RowVersionCodec.Next(null) : 1;

    private static BsonValue Unset(MemberModel version) =>
        version.Codec.ToBsonValue(version.Type.IsValueType ? Activator.CreateInstance(version.Type) : null);

    private static BsonArray FormsOfExpected(VersionCheck check)
    {
        var expected = check.Expected ?? Unset(check.Member);
        return check.Member.Codec is RowVersionCodec ? [expected, RowVersionCodec.AsBinary(expected)] : [expected];
    }

    // A bulk write gives only a total of matches, but names each request that failed. So another version fails to convert a text
    // to a number, before anything is written. The error quotes that text, which tells it from any other.
    private static BsonArray Guarded(VersionCheck check, BsonValue replacement)
    {
        var unset = Unset(check.Member);
        var stored = new BsonDocument("$ifNull", new BsonArray { "$" + check.Member.ElementName, unset });
        var isExpected = new BsonDocument("$in", new BsonArray { stored, FormsOfExpected(check) });
        var trueOrError = new BsonDocument("$toInt", new BsonDocument("$cond", new BsonArray { isExpected, 1, ConflictMark }));
        var choice = new BsonArray { trueOrError, replacement, "$$ROOT" };
        return [new BsonDocument("$replaceWith", new BsonDocument("$cond", choice))];
    }
}
