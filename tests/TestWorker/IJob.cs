namespace TestWorker;

/// <summary>Work that a test runs in a process of its own, so that it can kill it.</summary>
public interface IJob
{
    Task RunAsync(string[] arguments);
}
