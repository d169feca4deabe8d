namespace MongoRepositories.Testing.Tests;

/// <summary>A program that starts a server, prints a connection string, and ends when its input does. It never disposes.</summary>
internal static class Owner
{
    private static void Main()
    {
        var connectionString = StartAndForget();
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Console.WriteLine(connectionString);
        Console.In.ReadToEnd();
    }

    private static string StartAndForget() =>
        MongoTestServer.StartAsync(new(), FakeMachine.Reading(Environment.GetEnvironmentVariable), default).Result.NewDatabase();
}
