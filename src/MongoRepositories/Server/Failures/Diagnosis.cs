namespace MongoRepositories.Server;

/// <summary>Why a command failed.</summary>
/// <param name="Cause">The cause and the cure, to follow "The read failed: ".</param>
/// <param name="IsTransient">Whether the same call may succeed later.</param>
internal readonly record struct Diagnosis(string Cause, bool IsTransient)
{
    public static Diagnosis Transient(string cause) => new(cause, IsTransient: true);

    public static Diagnosis Lasting(string cause) => new(cause, IsTransient: false);
}
