using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Refuses a caller's filter or update that is nested so deeply that walking it could overflow the stack.</summary>
internal static class NestingLimit
{
    /// <summary>Call it on what a caller gave before anything walks that recursively.</summary>
    public static T Shallow<T>(T value, string what)
        where T : BsonValue => BsonSize.IsDeeperThan(value, Limits.QueryDepth) ? throw TooDeep(what) : value;

    /// <summary>The same for JSON, which the driver parses recursively.</summary>
    public static void CheckJson(string? json, string what)
    {
        var (depth, closer) = (0, '\0');
        for (var index = 0; index < json?.Length; index++)
        {
            switch (json[index])
            {
                case '\\':
                    index++;
                    break;
                case var character when closer != '\0':
                    closer = character == closer ? '\0' : closer;
                    break;
                case '"' or '\'' or '/':
                    closer = json[index];
                    break;
                case '{' or '[' when ++depth > Limits.QueryDepth:
                    throw TooDeep(what);
                case '}' or ']':
                    depth--;
                    break;
            }
        }
    }

    public static ArgumentException TooDeep(string what) => new(
        $"The {what} is nested more than {Limits.QueryDepth} levels deep, so it was not sent. "
        + "Flatten it, and check that nothing in it holds itself.");
}
