using MongoRepositories.Errors;

namespace MongoRepositories;

/// <summary>The JSON of a patch does not fit the entity. Nothing was written.</summary>
public sealed class InvalidPatchException : ArgumentException
{
    /// <summary>Creates the exception.</summary>
    /// <param name="path">The dotted JSON names of the member, or <c>$</c> for the whole patch.</param>
    /// <param name="reason">Completes the sentence "The member …", such as <c>cannot be null</c>.</param>
    /// <param name="innerException">The cause.</param>
    public InvalidPatchException(string path, string reason, Exception? innerException = null)
        : base($"{(path == Root ? "The patch" : $"The member {Wording.Quote(path)}")} {reason}.", innerException)
    {
        Path = path;
    }

    /// <summary>The dotted JSON names of the member, or <c>$</c> for the whole patch.</summary>
    public string Path { get; }

    internal static string Root => "$";
}
