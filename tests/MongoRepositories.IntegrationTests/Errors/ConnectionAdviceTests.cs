using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MongoDB.Driver;
using MongoDB.Driver.Core.Clusters;

namespace MongoRepositories.IntegrationTests.Errors;

/// <summary>A call that gets no connection says why, and blames the server only if that is away.</summary>
public class ConnectionAdviceTests : DatabaseTest
{
    private static readonly TimeSpan Brief = TimeSpan.FromMilliseconds(100);

    [TestCase("&waitQueueSize=2", "too many calls are waiting")]
    [TestCase("&waitQueueTimeoutMS=100", "other calls held the pool's connections")]
    public async Task A_burst_of_calls_is_told_of_the_pool(string option, string cause)
    {
        using var proxy = new ServerProxy($"{ConnectionString}&maxPoolSize=1{option}");
        var accounts = AccountsIn(proxy.Client.GetDatabase(Database.DatabaseNamespace.DatabaseName));
        var held = proxy.Once(Fault.StallBefore, "find");
        List<Task> calls = [accounts.FindByIdAsync("a")];
        await held;

        calls.AddRange(Enumerable.Range(0, 5).Select(_ => accounts.CountAsync()));

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => Task.WhenAny(calls).Unwrap());
        Assert.That(error.Message, Does.Contain(cause).And.Contain("maxPoolSize").And.Not.Contain("server is up"));
        Assert.That(error.IsTransient, Is.True);
        proxy.Resume();
        await Task.WhenAll(calls).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    [Test]
    public void A_read_preference_that_no_member_suits_is_named()
    {
        using var client = new OwnClient(ConnectionString, settings =>
        {
            settings.DirectConnection = false;
            (settings.ReadPreference, settings.ServerSelectionTimeout) = (ReadPreference.Secondary, Brief);
        });
        LeakWatch.Eventually(() => client.Database.Client.Cluster.Description.State, ClusterState.Connected, "The server");

        var error = Assert.Throws<DataAccessResourceException>(() => AccountsIn(client.Database).Count());

        Assert.That(error.Message, Does.Contain("read preference").And.Not.Contain("server is up"));
    }

    [Test]
    public void An_untrusted_certificate_is_named_and_is_not_transient()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        _ = OfferSelfSignedCertificateAsync(listener);
        using var client = new OwnClient(
            $"mongodb://{listener.LocalEndpoint}/shop?tls=true", settings => settings.ServerSelectionTimeout = Brief);
        var cluster = client.Database.Client.Cluster;
        LeakWatch.Eventually(() => cluster.Description.Servers.Any(server => server.HeartbeatException is not null), true, "A handshake");

        var error = Assert.Throws<DataAccessResourceException>(() => AccountsIn(client.Database).Count());

        Assert.That(error.Message, Does.Contain("certificate").And.Not.Contain("server is up"));
        Assert.That(error.IsTransient, Is.False);
    }

    private static IAccounts AccountsIn(IMongoDatabase database) => new MongoRepositoryFactory(database).Create<IAccounts>();

    // Ends when the listener is disposed.
    private static async Task OfferSelfSignedCertificateAsync(TcpListener listener)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=untrusted", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        while (true)
        {
            using var caller = await listener.AcceptTcpClientAsync().ConfigureAwait(false);
            await using var tls = new SslStream(caller.GetStream());
            await tls.AuthenticateAsServerAsync(certificate).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
