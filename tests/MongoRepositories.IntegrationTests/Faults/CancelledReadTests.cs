namespace MongoRepositories.IntegrationTests.Faults;

public class CancelledReadTests(Way way) : FaultTest(way)
{
    [TestCase(Fault.StallBefore, "find")]
    [TestCase(Fault.StallBefore, "getMore")]
    [TestCase(Fault.StallAfter, "getMore")]
    public Task A_list_is_cancelled_in_flight(Fault stall, string command) => CancelledAsync(Proxy.Once(stall, command), ListAsync);

    [Test]
    public async Task A_list_is_cancelled_while_it_waits_for_a_connection()
    {
        Proxy.Settings.MaxConnectionPoolSize = 1;
        var (crates, held) = (Crates, Proxy.Once(Fault.StallBefore, "find"));
        var holding = Task.Run(() => crates.FindByIdAsync("a"));
        await held.WaitAsync(Patience);

        await CancelledAsync(Task.Run(() => LeakWatch.Eventually(() => Leaks.Waiting, 1, "Waiting calls")), ListAsync);

        Proxy.Resume();
        Assert.That((await holding).Weight, Is.EqualTo(1));
    }

    [Test]
    public Task A_list_is_cancelled_while_it_waits_for_a_server()
    {
        Proxy.GoDown();
        return CancelledAsync(Task.Delay(50), ListAsync);
    }
}
