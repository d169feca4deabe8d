namespace TestWorker;

internal static class Worker
{
    /// <summary>The first argument is the full name of an <see cref="IJob"/>, and the job gets the rest.</summary>
    private static Task Main(string[] arguments)
    {
        new Thread(ExitWithParent) { IsBackground = true }.Start();
        var job = (IJob)Activator.CreateInstance(Type.GetType(arguments[0], throwOnError: true)!)!;
        return job.RunAsync(arguments[1..]);
    }

    // The test's process holds the other end of the input.
    private static void ExitWithParent()
    {
        Console.In.ReadToEnd();
        Environment.Exit(1);
    }
}
